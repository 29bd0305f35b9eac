"""Read many datagrams in one system call, each with where it came from."""

import ctypes
import mmap
import socket
import struct
import sys
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, TypeAlias

# Without root the kernel's buffer holds only a few hundred datagrams, so one call empties it.
_BATCH = 256
_BATCHES = 4  # In one turn, so that a flood leaves time for the timers and the other sockets.
_ADDRESS_BYTES = 32
_ORIGIN_BYTES = 80  # A socket address, then a control message that holds the packet's info.
_INFO_AT = _ADDRESS_BYTES + socket.CMSG_LEN(0)
# Linux's structs, in the process's own word size. The socket module has no recvmmsg.
_IOVEC = struct.Struct("PN")
_MMSGHDR = struct.Struct("PIPNPNi0PI0P")
_LENGTH_AT = struct.calcsize("PIPNPNi0P")
_recvmmsg = ctypes.CDLL(None).recvmmsg
_recvmmsg.argtypes = (ctypes.c_int, ctypes.c_void_p, ctypes.c_uint, ctypes.c_int, ctypes.c_void_p)


class Origin(NamedTuple):
    """Who sent a datagram, and how it came."""

    address: str
    sender: tuple[str, int] | tuple[str, int, int, int]  # As `sendto` takes it.
    interface: int
    own_address: bytes  # The IPv4 address at which the sender reaches this machine.
    shared: bool  # It was multicast or broadcast.
    local: bool = False  # It came from `own_address`.


Datagram: TypeAlias = tuple[bytes, str, bytes]
"""Its content, its sender's address, and what `origin_of` reads. Most never need the last."""


@lru_cache(maxsize=256)
def _address(raw: bytes) -> str:
    if int.from_bytes(raw[:2], sys.byteorder) == socket.AF_INET:
        return socket.inet_ntop(socket.AF_INET, raw[4:8])
    return socket.inet_ntop(socket.AF_INET6, raw[8:24])


@lru_cache(maxsize=1024)
def origin_of(raw: bytes) -> Origin:
    """Read a datagram's socket address and packet info."""
    address, port = _address(raw[:_ADDRESS_BYTES]), int.from_bytes(raw[2:4])
    if ":" not in address:
        interface, own, destination = struct.unpack_from("i4s4s", raw, _INFO_AT)
        return Origin(address, (address, port), interface, own, own != destination, own == raw[4:8])
    (scope,) = struct.unpack_from("I", raw, 24)
    destination, interface = struct.unpack_from("16si", raw, _INFO_AT)
    return Origin(address, (address, port, 0, scope), interface, bytes(4), destination[0] == 255)


class Reader:
    """Reads a socket that does not block and that reports each packet's info."""

    def __init__(self, sock: socket.socket, largest: int) -> None:
        self.socket = sock
        size = _ORIGIN_BYTES + largest
        headers_size = _BATCH * _MMSGHDR.size
        first = headers_size + _BATCH * _IOVEC.size
        # Mapped, so that only the pages which datagrams have touched take up memory.
        memory = self._memory = mmap.mmap(-1, first + _BATCH * size, mmap.MAP_PRIVATE)
        base = self._base = ctypes.addressof(ctypes.c_char.from_buffer(memory))
        self._starts = range(first + _ORIGIN_BYTES, len(memory), size)
        for number, start in enumerate(self._starts):
            vector, origin = headers_size + number * _IOVEC.size, base + start - _ORIGIN_BYTES
            _IOVEC.pack_into(memory, vector, base + start, largest)
            info = origin + _ADDRESS_BYTES, _ORIGIN_BYTES - _ADDRESS_BYTES
            fields = origin, _ADDRESS_BYTES, base + vector, 1, *info, 0, 0
            _MMSGHDR.pack_into(memory, number * _MMSGHDR.size, *fields)
        self._headers = memory[:headers_size]
        words = memoryview(memory)[:headers_size].cast("I")
        self._lengths = words[_LENGTH_AT // 4 :: _MMSGHDR.size // 4]

    def read(self) -> Iterator[Datagram]:
        """Yield what has arrived, in order."""
        memory = self._memory
        for _ in range(_BATCHES):
            count = max(_recvmmsg(self.socket.fileno(), self._base, _BATCH, 0, None), 0)
            lengths, used = self._lengths[:count].tolist(), count * _MMSGHDR.size
            memory[:used] = self._headers[:used]  # The kernel has changed their sizes.
            for start, length in zip(self._starts, lengths, strict=False):
                raw = memory[start - _ORIGIN_BYTES : start]
                yield memory[start : start + length], _address(raw[:_ADDRESS_BYTES]), raw
            if count < _BATCH:
                return
