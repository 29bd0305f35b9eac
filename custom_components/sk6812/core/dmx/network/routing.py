"""Parses each datagram once, and hands it to the strips that want it."""

from collections.abc import Iterator

from ...interface.state import Finding
from ..fixture import Device, Request
from ..protocols import ddp
from ..protocols.packets import Chunk, Data, MalformedError, Sync
from .datagrams import Datagram, Origin, origin_of
from .interfaces import Interfaces
from .sockets import SERVICES
from .strays import Strays
from .subscriber import Subscriber

_LOOPBACK = "127.0.0.1"


class Router:
    """Knows which strips take each protocol and universe."""

    def __init__(self, interfaces: Interfaces) -> None:
        self.by_protocol: dict[str, list[Subscriber]] = {protocol: [] for protocol in SERVICES}
        self.requests: list[tuple[Request, list[Device]]] = []
        """What desks have asked, and of which strips, since the list was last emptied."""
        self._by_universe: dict[str, dict[int, tuple[Subscriber, ...]]] = {}
        self._interfaces = interfaces
        self._strays = Strays()

    def route(self, strips: list[Subscriber]) -> None:
        """Serve these strips from now on."""
        self._strays = Strays()
        for protocol in SERVICES:
            takers = self.by_protocol[protocol] = [s for s in strips if protocol in s.dmx.protocols]
            routes = self._by_universe[protocol] = {}
            for strip in takers:
                alone = (strip,)  # Shared by its universes, so that it stays in the CPU's cache.
                for universe in strip.frames.patch.universes(protocol):
                    routes[universe] = routes.get(universe, ()) + alone

    def deliver(self, protocol: str, datagrams: Iterator[Datagram], now: float) -> None:
        """Pass on a socket's datagrams."""
        parse, routes = SERVICES[protocol].parse, self._by_universe[protocol]
        for datagram, address, raw in datagrams:
            try:
                packet = parse(datagram)
            except MalformedError:
                self.drop(protocol, "malformed")
                continue
            if not isinstance(packet, Data):
                self._deliver_other(protocol, packet, datagram, origin_of(raw), now)
            elif strips := routes.get(packet.universe):
                for strip in strips:
                    if not strip.choosy or self._admits(strip, origin_of(raw)):
                        strip.frames.data(packet, address, now)
            elif not packet.start_code and self._listening(protocol, origin := origin_of(raw)):
                self._strays.note(protocol, "universe", packet.universe, origin, now)

    def drop(self, protocol: str, reason: str, count: int = 1) -> None:
        """Count lost datagrams against every strip that takes their protocol."""
        for strip in self.by_protocol[protocol]:
            strip.frames.drop(reason, count)

    def findings(self, strip: Subscriber, now: float) -> Iterator[Finding]:
        """Yield what has lately been sent in vain, as it concerns a strip."""
        self._strays.forget(now)
        return self._strays.findings(strip, lambda origin: self._listens(strip, origin))

    def _deliver_other(
        self,
        protocol: str,
        packet: Sync | Chunk | None,
        datagram: bytes,
        origin: Origin,
        now: float,
    ) -> None:
        if packet is None and protocol == "sacn":
            return
        strips = [strip for strip in self.by_protocol[protocol] if self._admits(strip, origin)]
        if isinstance(packet, Sync):
            for strip in strips:
                strip.frames.sync(packet, origin.address, now)
                # A program on this machine sends to loopback, but broadcasts from another address.
                if origin.local and protocol == "artnet" and origin.address != _LOOPBACK:
                    strip.frames.sync(packet, _LOOPBACK, now)
        elif isinstance(packet, Chunk):
            self._deliver_chunk(packet, strips, origin, now)
        elif devices := [strip.device for strip in strips if strip.device]:
            mac = self._interfaces.mac(origin.interface)
            request = Request(protocol, datagram, origin.sender, origin.own_address, mac)
            self.requests.append((request, devices))

    def _deliver_chunk(
        self, chunk: Chunk, strips: list[Subscriber], origin: Origin, now: float
    ) -> None:
        if chunk.destination in ddp.DISPLAYS:
            for strip in strips:
                strip.frames.chunk(chunk, origin.address, now)
        if not (strips and chunk.data):
            return
        takers = [strip.frames.ddp for strip in strips if strip.frames.ddp.part(chunk)]
        if chunk.destination not in ddp.DISPLAYS:
            self._strays.note("ddp", "destination", chunk.destination, origin, now)
        elif not takers:
            self._strays.note("ddp", "offset", chunk.offset, origin, now)
        elif not any(taker.reads(chunk) for taker in takers):
            self._strays.note("ddp", "data type", chunk.data_type, origin, now)

    def _admits(self, strip: Subscriber, origin: Origin) -> bool:
        """As `_listens`, but count a sender that is not allowed."""
        if not strip.hears(origin, self._interfaces.indices):
            return False
        if not (allowed := strip.allows(origin.address)):
            strip.frames.drop("not_allowed")
        return allowed

    def _listens(self, strip: Subscriber, origin: Origin) -> bool:
        return strip.hears(origin, self._interfaces.indices) and strip.allows(origin.address)

    def _listening(self, protocol: str, origin: Origin) -> bool:
        return any(self._listens(strip, origin) for strip in self.by_protocol[protocol])
