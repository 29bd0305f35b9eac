"""The machine's network interfaces."""

import fcntl
import os
import socket
from contextlib import suppress

_SIOCGIFHWADDR = 0x8927


class Interfaces:
    """What was found at the last look."""

    def __init__(self) -> None:
        self.indices: dict[str, int] = {}
        self._macs: dict[int, bytes] = {}

    def look(self) -> None:
        """Look again. An interface that went and came back has a new index."""
        self._macs.clear()
        with suppress(OSError):
            self.indices = {name: index for index, name in socket.if_nameindex()}

    def mac(self, index: int) -> bytes:
        """Return an interface's hardware address, or zeros."""
        if index not in self._macs:
            self._macs[index] = bytes(6)
            with suppress(OSError), socket.socket(type=socket.SOCK_DGRAM) as sock:
                request = os.fsencode(socket.if_indextoname(index)).ljust(40, b"\0")
                self._macs[index] = fcntl.ioctl(sock, _SIOCGIFHWADDR, request)[18:24]
        return self._macs[index]
