"""A bound on open connections that idle strangers cannot use to keep others out."""

import asyncio
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

from .messages import ApiError

MAX_SERVED = 64
MAX_WAITING = 64


class Connections:
    """Keeps connections whose request the guard let in; of the others, newcomers displace old."""

    def __init__(self) -> None:
        self._addresses: dict[asyncio.Transport, str] = {}  # Longest unserved first.
        self._served: set[asyncio.Transport] = set()

    def door(self, factory: Callable[[], asyncio.Protocol]) -> Callable[[], asyncio.Protocol]:
        """Wrap a protocol factory so that its connections are counted."""
        return lambda: _Door(self._admit, factory)

    @contextmanager
    def serving(self, transport: asyncio.Transport | None) -> Iterator[None]:
        """Protect a connection for the length of a request."""
        if transport not in self._addresses:
            raise ConnectionResetError
        if len(self._served) >= MAX_SERVED:
            raise ApiError("busy", f"This node already serves {MAX_SERVED} clients. Close one.")
        self._served.add(transport)
        try:
            yield
        finally:
            self._served.remove(transport)
            if transport in self._addresses:
                self._addresses[transport] = self._addresses.pop(transport)

    def close(self) -> None:
        """Drop every connection, without waiting for any client."""
        for transport in self._addresses:
            transport.abort()

    def _admit(self, transport: asyncio.Transport) -> None:
        # Ask the socket: a transport says "closing" for as long as its peer does not read.
        self._addresses = {
            known: address
            for known, address in self._addresses.items()
            if known.get_extra_info("socket").fileno() >= 0
        }
        waiting = {
            known: address
            for known, address in self._addresses.items()
            if known not in self._served
        }
        if len(waiting) >= MAX_WAITING:
            held = Counter(waiting.values())
            oldest_of_greediest = max(waiting, key=lambda known: held[waiting[known]])
            del self._addresses[oldest_of_greediest]
            oldest_of_greediest.abort()
        self._addresses[transport] = (transport.get_extra_info("peername") or ("",))[0]


class _Door(asyncio.Protocol):
    """Reports a new connection, then hands it to the real protocol."""

    def __init__(
        self, admit: Callable[[asyncio.Transport], None], factory: Callable[[], asyncio.Protocol]
    ) -> None:
        self._admit = admit
        self._factory = factory

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._admit(cast("asyncio.Transport", transport))
        protocol = self._factory()
        transport.set_protocol(protocol)
        protocol.connection_made(transport)
