"""Keeps the sockets and memberships that the strips need, and says what stands in the way."""

import errno
import select
import socket
from collections.abc import Iterable, Mapping
from contextlib import suppress

from ...interface.state import Finding
from ...settings.dmx import DmxConfig
from ..protocols.packets import TITLES
from .multicast import Groups
from .sockets import BUFFER_BYTES, SERVICES, bind, enlarge, usage


class Network:
    """Every method brings the system into line with what is wanted, so a retry is a repeat."""

    def __init__(self, *epolls: select.epoll) -> None:
        self.sockets: dict[str, dict[socket.AddressFamily, socket.socket]] = {
            protocol: {} for protocol in SERVICES
        }
        self.interfaces: dict[str, int] = {}
        self.by_descriptor: dict[int, tuple[socket.socket, str]] = {}
        self._epolls = epolls
        self._groups = {family: Groups(family) for family in SERVICES["sacn"].families}
        self._overflows = dict.fromkeys(SERVICES, 0)
        self._port_findings: dict[str, Finding] = {}
        self._join_findings: dict[str, Finding] = {}

    def listen(self, protocol: str) -> int:
        """Bind a protocol's port. Return how many datagrams overflowed since the last call."""
        port, families, _ = SERVICES[protocol]
        sockets = self.sockets[protocol]
        self._port_findings.pop(protocol, None)
        for family in families:
            try:
                if family not in sockets and (sock := bind(port, family)):
                    sockets[family] = sock
                    self.by_descriptor[sock.fileno()] = sock, protocol
                    for epoll in self._epolls:
                        epoll.register(sock, select.EPOLLIN)
            except OSError as error:
                self._port_findings[protocol] = _unbound(protocol, error)
        shared, overflows = usage(port, list(sockets.values()))
        if shared:
            self._port_findings.setdefault(protocol, _shared(protocol))
        for sock in sockets.values():
            if overflows and not enlarge(sock):
                self._port_findings.setdefault(protocol, _overflowed(protocol))
        new = max(overflows - self._overflows[protocol], 0)
        self._overflows[protocol] += new
        return new

    def release(self, protocol: str) -> None:
        """Give up a protocol's port."""
        while self.sockets[protocol]:
            _, sock = self.sockets[protocol].popitem()
            del self.by_descriptor[sock.fileno()]
            for epoll in self._epolls:
                epoll.unregister(sock)
            sock.close()
        self._overflows[protocol] = 0

    def find_interfaces(self) -> None:
        """Look again. An interface that went and came back has a new index."""
        with suppress(OSError):
            self.interfaces = {name: index for index, name in socket.if_nameindex()}

    def join(self, wanted: Mapping[str | None, Iterable[int]]) -> None:
        """Be in the groups of these universes, by interface name; None stands for all."""
        plan = {
            (index, universe)
            for name, index in self.interfaces.items()
            for universe in (*wanted.get(None, ()), *wanted.get(name, ()))
        }
        errors = {
            family: groups.keep(plan if family in self.sockets["sacn"] else set())
            for family, groups in self._groups.items()
        }
        # An interface may well have no IPv6, or be on its way out.
        self._join_findings = {
            name: _not_joined(name, error)
            for name, index in self.interfaces.items()
            if (error := errors[socket.AF_INET].get(index)) and error.errno != errno.ENODEV
        }

    def findings(self, config: DmxConfig) -> tuple[Finding, ...]:
        """Return what keeps packets from a strip with these settings."""
        found = [f for protocol, f in self._port_findings.items() if protocol in config.protocols]
        if "sacn" in config.protocols:
            found += [f for n, f in self._join_findings.items() if config.interface in (None, n)]
        listens = any(protocol in SERVICES for protocol in config.protocols)
        if listens and config.interface and config.interface not in self.interfaces:
            found.append(_missing(config.interface))
        return tuple(found)


def _warning(code: str, message: str) -> Finding:
    return Finding(code=code, severity="warning", message=message)


def _unbound(protocol: str, error: OSError) -> Finding:
    return _warning(
        f"{protocol}_port_unavailable",
        f"Cannot listen for {TITLES[protocol]} on UDP port {SERVICES[protocol].port}: "
        f"{error.strerror}. Stop the program that holds the port ('sudo ss -ulpn' names it); "
        "listening then starts by itself.",
    )


def _shared(protocol: str) -> Finding:
    return _warning(
        f"{protocol}_port_shared",
        f"Another program also uses UDP port {SERVICES[protocol].port}, so unicast "
        f"{TITLES[protocol]} reaches only one of the two. Stop it ('sudo ss -ulpn' names it) or, "
        'if it is olad, take DMX from it with protocols = ["ola"] on a node.',
    )


def _overflowed(protocol: str) -> Finding:
    return _warning(
        f"{protocol}_overflow",
        f"{TITLES[protocol]} packets were lost, because the system allows too small a receive "
        f"buffer. Put 'net.core.rmem_max = {BUFFER_BYTES}' in /etc/sysctl.d/sk6812.conf and run "
        "'sudo sysctl --system'; the buffer then grows by itself.",
    )


def _not_joined(interface: str, error: OSError) -> Finding:
    return _warning(
        "multicast_failed",
        f"Cannot join sACN's multicast groups on {interface!r}: {error.strerror}. Check the "
        "sysctl net.ipv4.igmp_max_memberships and the limit on open files, or send unicast.",
    )


def _missing(interface: str) -> Finding:
    return _warning(
        "no_interface",
        f"There is no network interface {interface!r}, so only unicast is heard until it appears. "
        "Connect it, or set the interface to one that 'ip link' lists.",
    )
