"""Membership of sACN's multicast groups."""

import errno
import socket
import struct
from collections.abc import Container, Iterable, Mapping
from contextlib import suppress
from typing import TypeAlias

from ...interface.state import Finding
from . import findings

Membership: TypeAlias = tuple[int, int]
"""An interface's index and a universe."""


class Memberships:
    """The groups joined on each interface, in both IP families."""

    def __init__(self) -> None:
        self._groups = {family: _Groups(family) for family in (socket.AF_INET, socket.AF_INET6)}
        self.findings: dict[str, Finding] = {}
        """By the name of the interface that refused."""

    def keep(
        self,
        wanted: Mapping[str | None, Iterable[int]],
        interfaces: Mapping[str, int],
        families: Container[socket.AddressFamily],
    ) -> None:
        """Be in the groups of these universes, by interface name; None stands for all."""
        plan = {
            (index, universe)
            for name, index in interfaces.items()
            for universe in (*wanted.get(None, ()), *wanted.get(name, ()))
        }
        errors = {
            family: groups.keep(plan if family in families else set())
            for family, groups in self._groups.items()
        }
        # An interface may well have no IPv6, or be on its way out.
        self.findings = {
            name: findings.not_joined(name, error)
            for name, index in interfaces.items()
            if (error := errors[socket.AF_INET].get(index)) and error.errno != errno.ENODEV
        }


class _Groups:
    """The groups joined in one IP family.

    Linux lets a socket join only 20, but a socket bound to all addresses hears the groups of
    every other. So memberships are held by as many unbound sockets as it takes. The interfaces
    share them, since a machine that runs containers has dozens.
    """

    def __init__(self, family: socket.AddressFamily) -> None:
        self._family = family
        self._holders: dict[Membership, socket.socket] = {}
        self._with_room: set[socket.socket] = set()

    def keep(self, wanted: set[Membership]) -> dict[int, OSError]:
        """Hold just these memberships. Return, by interface, why some could not be had."""
        for membership in self._holders.keys() - wanted:
            holder = self._holders.pop(membership)
            self._with_room.add(holder)
            with suppress(OSError):  # The interface may have gone.
                self._set(holder, *membership, member=False)
        errors: dict[int, OSError] = {}
        for index, universe in wanted - self._holders.keys():
            if index not in errors:
                try:
                    self._holders[index, universe] = self._join(index, universe)
                except OSError as error:
                    errors[index] = error
        for unused in self._with_room - set(self._holders.values()):
            self._with_room.remove(unused)
            unused.close()
        return errors

    def _join(self, index: int, universe: int) -> socket.socket:
        for holder in tuple(self._with_room):
            try:
                return self._set(holder, index, universe, member=True)
            except OSError as error:
                full = error.errno in (errno.ENOBUFS, errno.ENOMEM)
                if not full or holder not in self._holders.values():
                    raise
                self._with_room.remove(holder)
        holder = socket.socket(self._family, socket.SOCK_DGRAM)
        self._with_room.add(holder)
        return self._set(holder, index, universe, member=True)

    def _set(
        self, holder: socket.socket, index: int, universe: int, *, member: bool
    ) -> socket.socket:
        interface = struct.pack("i", index)
        if self._family == socket.AF_INET6:
            option = socket.IPV6_JOIN_GROUP if member else socket.IPV6_LEAVE_GROUP
            group = socket.inet_pton(socket.AF_INET6, f"ff18::8300:{universe:x}")
            holder.setsockopt(socket.IPPROTO_IPV6, option, group + interface)
        else:
            option = socket.IP_ADD_MEMBERSHIP if member else socket.IP_DROP_MEMBERSHIP
            group = bytes([239, 255]) + universe.to_bytes(2)
            holder.setsockopt(socket.IPPROTO_IP, option, group + bytes(4) + interface)
        return holder
