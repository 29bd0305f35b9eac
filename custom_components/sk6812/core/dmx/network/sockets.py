"""The bound UDP sockets: one for each protocol and IP family."""

import errno
import os
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..protocols import artnet, ddp, sacn
from ..protocols.packets import Packet

# Linux's numbers, which the socket module lacks.
_IP_PKTINFO = 8
_SO_RCVBUFFORCE = 33
BUFFER_BYTES = 4 << 20  # About a quarter of a second of 64 universes from four sources.


class Service(NamedTuple):
    """Where a protocol is heard, and how it is read."""

    port: int
    families: tuple[socket.AddressFamily, ...]
    parse: Callable[[bytes], Packet | None]
    largest: int  # Any more bytes of a datagram are cut off.


SERVICES = {
    "sacn": Service(sacn.PORT, (socket.AF_INET, socket.AF_INET6), sacn.parse, 1200),
    "artnet": Service(artnet.PORT, (socket.AF_INET,), artnet.parse, 1200),
    "ddp": Service(ddp.PORT, (socket.AF_INET, socket.AF_INET6), ddp.parse, 65536),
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
