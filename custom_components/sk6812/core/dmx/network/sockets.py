"""The bound UDP sockets: one for each protocol and IP family."""

import errno
import os
import socket
import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ..protocols import artnet, ddp, sacn
from ..protocols.packets import Packet

# Linux's numbers, which the socket module lacks.
_IP_PKTINFO = 8
_SO_RCVBUFFORCE = 33
BUFFER_BYTES = 4 << 20  # About a quarter of a second of 64 universes from four sources.
_DATAGRAM_BYTES = 65536  # DDP may fill one.
_PKTINFO_BYTES = 64
_TURN_KIB = 1024  # Read from one socket before the timers and the other sockets have a turn.
BURST = 32  # Datagrams in a row that show a backlog.

Message: TypeAlias = tuple[bytes, list[tuple[int, int, bytes]], int, Any]


class Service(NamedTuple):
    """Where a protocol is heard, and how it is read."""

    port: int
    families: tuple[socket.AddressFamily, ...]
    parse: Callable[[bytes], Packet | None]


SERVICES = {
    "sacn": Service(sacn.PORT, (socket.AF_INET, socket.AF_INET6), sacn.parse),
    "artnet": Service(artnet.PORT, (socket.AF_INET,), artnet.parse),
    "ddp": Service(ddp.PORT, (socket.AF_INET, socket.AF_INET6), ddp.parse),
}


def bind(port: int, family: socket.AddressFamily) -> socket.socket | None:
    """Listen on all addresses, as multicast needs. Return None if the system lacks the family."""
    try:
        sock = socket.socket(family, socket.SOCK_DGRAM)
    except OSError as error:
        if error.errno == errno.EAFNOSUPPORT:
            return None
        raise
    try:
        sock.setblocking(False)
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        enlarge(sock)
        if family == socket.AF_INET6:
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_RECVPKTINFO, 1)
        else:
            sock.setsockopt(socket.IPPROTO_IP, _IP_PKTINFO, 1)
        sock.bind(("", port))
    except OSError:
        sock.close()
        raise
    return sock


def enlarge(sock: socket.socket) -> bool:
    """Ask for a large receive buffer, and say whether it was granted."""
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, BUFFER_BYTES)
    with suppress(OSError):  # Only a privileged process may pass net.core.rmem_max.
        sock.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, BUFFER_BYTES)
    # Linux reports twice the size that it accepted.
    return sock.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF) // 2 >= BUFFER_BYTES


def receive_one(sock: socket.socket) -> list[Message]:
    """Return the first datagram that has arrived, if one has."""
    try:
        return [sock.recvmsg(_DATAGRAM_BYTES, _PKTINFO_BYTES)]
    except OSError:
        return []


def receive(sock: socket.socket) -> Iterator[Message]:
    """Yield a turn's worth of what has arrived, in order.

    Without root the kernel's buffer may hold only a few hundred datagrams. Reading one is far
    quicker than using it, so a backlog is moved out of there before it is worked through.
    """
    try:
        for _ in range(BURST):
            yield sock.recvmsg(_DATAGRAM_BYTES, _PKTINFO_BYTES)
    except OSError:  # It is empty, or was closed while this thread waited.
        return
    backlog: deque[Message] = deque()
    room_kib = _TURN_KIB
    while True:
        with suppress(OSError):
            while room_kib > 0:
                backlog.append(sock.recvmsg(_DATAGRAM_BYTES, _PKTINFO_BYTES))
                room_kib -= 1 + len(backlog[-1][0]) // 1024
        if not backlog:
            return
        for _ in range(min(len(backlog), BURST)):
            yield backlog.popleft()


def shared_on(pktinfo: bytes) -> int | None:
    """Return the index of the interface that a multicast or broadcast came in by, else None."""
    if len(pktinfo) == 12:  # IPv4: index, our address, destination.
        return None if pktinfo[4:8] == pktinfo[8:] else int.from_bytes(pktinfo[:4], sys.byteorder)
    return int.from_bytes(pktinfo[16:], sys.byteorder) if pktinfo[:1] == b"\xff" else None


def own_address(pktinfo: bytes) -> bytes:
    """Return the IPv4 address at which the sender reaches this machine."""
    return pktinfo[4:8]


class Usage(NamedTuple):
    """What the kernel knows about a port."""

    shared: bool  # Another program has bound it too.
    overflows: int  # Datagrams lost to our full buffers.


def usage(port: int, ours: list[socket.socket]) -> Usage:
    """Look a port up in the kernel's socket tables."""
    inodes = {str(os.fstat(sock.fileno()).st_ino) for sock in ours}
    lines = []
    for table in ("udp", "udp6"):
        with suppress(OSError):
            lines += Path("/proc/net", table).read_text().splitlines()[1:]
    rows = [row for row in map(str.split, lines) if row[1].endswith(f":{port:04X}")]
    return Usage(
        shared=any(row[9] not in inodes for row in rows),
        overflows=sum(int(row[-1]) for row in rows if row[9] in inodes),
    )
