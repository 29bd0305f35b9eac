"""Membership of sACN's multicast groups."""

import errno
import socket
import struct
from contextlib import suppress


class Groups:
    """The groups joined on one interface in one IP family.

    Linux lets a socket join only 20, but a socket bound to all addresses hears the groups of
    every other. So memberships are held by as many unbound sockets as it takes.
    """

    def __init__(self, family: socket.AddressFamily, interface_index: int) -> None:
        self._family = family
        self._index = interface_index
        self._holders: dict[int, socket.socket] = {}
        self._with_room: set[socket.socket] = set()

    def keep(self, universes: set[int]) -> None:
        """Be a member of just these universes' groups. After OSError it can be called again."""
        for universe in self._holders.keys() - universes:
            holder = self._holders.pop(universe)
            self._with_room.add(holder)
            with suppress(OSError):  # The interface may have gone.
                self._set(holder, universe, member=False)
        try:
            for universe in universes - self._holders.keys():
                self._holders[universe] = self._join(universe)
        finally:
            for unused in self._with_room - set(self._holders.values()):
                self._with_room.remove(unused)
                unused.close()

    def _join(self, universe: int) -> socket.socket:
        for holder in tuple(self._with_room):
            try:
                return self._set(holder, universe, member=True)
            except OSError as error:
                if error.errno not in (errno.ENOBUFS, errno.ENOMEM):
                    raise
                if holder in self._holders.values():
                    self._with_room.remove(holder)
        holder = socket.socket(self._family, socket.SOCK_DGRAM)
        self._with_room.add(holder)
        return self._set(holder, universe, member=True)

    def _set(self, holder: socket.socket, universe: int, *, member: bool) -> socket.socket:
        index = struct.pack("i", self._index)
        if self._family == socket.AF_INET6:
            option = socket.IPV6_JOIN_GROUP if member else socket.IPV6_LEAVE_GROUP
            group = socket.inet_pton(socket.AF_INET6, f"ff18::8300:{universe:x}")
            holder.setsockopt(socket.IPPROTO_IPV6, option, group + index)
        else:
            option = socket.IP_ADD_MEMBERSHIP if member else socket.IP_DROP_MEMBERSHIP
            group = bytes([239, 255]) + universe.to_bytes(2)
            holder.setsockopt(socket.IPPROTO_IP, option, group + bytes(4) + index)
        return holder
