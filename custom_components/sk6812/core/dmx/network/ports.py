"""Keeps the sockets of the protocols in use bound, and waits on them."""

import os
import select
import socket
from collections.abc import Iterator
from contextlib import suppress

from ...interface.state import Finding
from . import findings
from .datagrams import Datagram, Reader
from .sockets import SERVICES, bind, enlarge, usage

_MOST_EVENTS = 8  # One for each socket; the default makes room for a thousand.


class Ports:
    """`listen` brings the system into line with what is wanted, so a retry is a repeat."""

    def __init__(self) -> None:
        self.sockets: dict[str, dict[socket.AddressFamily, socket.socket]] = {
            protocol: {} for protocol in SERVICES
        }
        self.findings: dict[str, Finding] = {}
        """By protocol."""
        self._readers: dict[int, tuple[str, Reader]] = {}
        self._overflows = dict.fromkeys(SERVICES, 0)
        self._epoll = select.epoll()
        self._bell = os.eventfd(0, os.EFD_CLOEXEC | os.EFD_NONBLOCK)
        self._epoll.register(self._bell, select.EPOLLIN)

    def close(self) -> None:
        """Let go of what `wait` needs, once every port is released."""
        self._epoll.close()
        os.close(self._bell)

    def listen(self, protocol: str) -> int:
        """Bind a protocol's port. Return how many datagrams overflowed since the last call."""
        service, sockets = SERVICES[protocol], self.sockets[protocol]
        self.findings.pop(protocol, None)
        for family in service.families:
            try:
                if family not in sockets and (sock := bind(service.port, family)):
                    sockets[family] = sock
                    self._readers[sock.fileno()] = protocol, Reader(sock, service.largest)
                    self._epoll.register(sock, select.EPOLLIN)
            except OSError as error:
                self.findings[protocol] = findings.unbound(protocol, error)
        shared, overflows = usage(service.port, list(sockets.values()))
        if shared:
            self.findings.setdefault(protocol, findings.shared(protocol))
        for sock in sockets.values():
            if overflows and not enlarge(sock):
                self.findings.setdefault(protocol, findings.overflowed(protocol))
        new = max(overflows - self._overflows[protocol], 0)
        self._overflows[protocol] += new
        return new

    def release(self, protocol: str) -> None:
        """Give up a protocol's port."""
        while self.sockets[protocol]:
            _, sock = self.sockets[protocol].popitem()
            del self._readers[sock.fileno()]
            self._epoll.unregister(sock)
            sock.close()
        self._overflows[protocol] = 0

    def wait(self, seconds: float) -> list[int]:
        """Sleep until a datagram comes or the bell rings; return the descriptors to `read`."""
        return [descriptor for descriptor, _ in self._epoll.poll(max(seconds, 0), _MOST_EVENTS)]

    def ring(self) -> None:
        """End the wait. Any thread may."""
        os.eventfd_write(self._bell, 1)

    def read(self, descriptor: int) -> tuple[str, Iterator[Datagram]] | None:
        """Return a socket's protocol and its datagrams, or None for the bell or a closed socket."""
        if descriptor == self._bell:
            os.eventfd_read(self._bell)
        elif bound := self._readers.get(descriptor):
            return bound[0], bound[1].read()
        return None

    def send(self, protocol: str, datagram: bytes, address: tuple[object, ...]) -> None:
        """Send from a protocol's port if that can be done at once: whoever asked asks again."""
        family = socket.AF_INET if len(address) == 2 else socket.AF_INET6
        if sock := self.sockets[protocol].get(family):
            with suppress(OSError):
                sock.sendto(datagram, address)
