"""Turn one strip's packets into whole frames. It does no I/O, and is told the time."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from ipaddress import ip_address, ip_network
from math import inf

from ...interface.state import SourceInfo
from ...settings.dmx import DmxConfig
from ...settings.strip import StripConfig
from ..patch import LiveFrame, Patch
from ..protocols.ddp import Assembler
from ..protocols.packets import Chunk, Data, Sync
from ..protocols.sacn import PREVIEW, PRIORITIES, TERMINATED
from .sources import Roster
from .streams import NO_LEVELS, Source, Stream, is_late

_SETTLE_S = 0.004  # An incomplete frame goes out this long after its last packet,
_LONGEST_FRAME_S = 0.025  # and no later than this after its first.
_SWEEP_S = 0.25  # Also the shortest time between two calls of `on_sources`.
_SYNC_TIMEOUT_S = {"sacn": 2.5, "artnet": 4.0}
_SEQUENCE_MEMORY_S = 0.5


class Receiver:
    """Gathers each source's universes, and lets them into the merge a frame at a time."""

    def __init__(
        self,
        config: StripConfig,
        on_frame: Callable[[LiveFrame | None], None],
        on_sources: Callable[[], None],
    ) -> None:
        dmx, patch = config.dmx or DmxConfig(), Patch(config)
        self.universes = tuple(window.universe for window in patch.windows)
        self.sources: tuple[SourceInfo, ...] = ()
        self.sync_addresses: frozenset[int] = frozenset()
        self.drops: dict[str, int] = {}
        self.allows = _allow_list(dmx.allow)
        self._on_frame = on_frame
        self._on_sources = on_sources
        self._roster = Roster(patch, dmx.on_loss)
        self._ddp = Assembler(patch, dmx.ddp_offset)
        self._unfinished: dict[Source, float] = {}  # When each one's frame goes out as it is.
        self._frame: LiveFrame | None = None
        self._announced: list[SourceInfo] = []
        self._announced_at = -inf
        self._sweep_at = inf

    @property
    def due(self) -> float:
        """When `tick` next has work."""
        return min([self._sweep_at, *self._unfinished.values()])

    def drop(self, reason: str, count: int = 1) -> None:
        """Count packets that were not used."""
        self.drops[reason] = self.drops.get(reason, 0) + count

    def data(self, packet: Data, address: str, now: float) -> None:
        """Take a packet for one of the strip's universes."""
        key = packet.protocol, packet.cid, address
        source = self._roster.sources.get(key)
        stream = source.streams.get(packet.universe) if source else None
        if packet.options & TERMINATED:
            if stream:
                self._terminate(stream, packet, now)
        elif packet.options & PREVIEW:
            self.drop("preview")
        elif packet.start_code == 0:
            if stream := stream or self._admit(packet, address, packet.priority, now):
                self._levels(stream, packet, now)
        elif packet.start_code != PRIORITIES:
            self.drop("start_code")
        elif stream := stream or self._admit(packet, address, NO_LEVELS, now):
            self._priorities(stream, packet, now)

    def sync(self, packet: Sync, address: str, now: float) -> None:
        """Release what a source sent for this sync address."""
        source = self._roster.sources.get((packet.protocol, packet.cid, address))
        if source is None:
            return
        streams = [stream for stream in source.streams.values() if stream.sync == packet.address]
        if not streams:
            return
        if is_late(packet.sequence, streams[0].sync_sequence, or_repeated=True):
            self.drop("sequence")
            return
        # Art-Net has no sync while merging, so there a sync packet ends the holding.
        merging = packet.protocol == "artnet" and self._is_merging(source)
        until = -inf if merging else now + _SYNC_TIMEOUT_S[packet.protocol]
        for stream in streams:
            stream.sync_sequence, stream.synced_until = packet.sequence, until
            if stream.held:
                source.staged[stream], stream.held = stream.held, None
        self._finish(source)

    def chunk(self, packet: Chunk, address: str, now: float) -> None:
        """Take a piece of a DDP frame."""
        universes = self._ddp.write(packet, address, now)
        if universes is None:
            self.drop("too_many_sources")
            return
        for universe in universes:
            self.data(universe, address, now)
        if packet.push and (source := self._roster.sources.get(("ddp", b"", address))):
            self._finish(source)

    def withdraw(self, protocol: str) -> None:
        """End every stream of a protocol."""
        for source in [s for s in self._roster.sources.values() if s.protocol == protocol]:
            for stream in list(source.streams.values()):
                self._roster.remove(stream)
        self._publish()

    def tick(self, now: float) -> None:
        """Do what the passing of time calls for."""
        for source in [source for source, due in self._unfinished.items() if due <= now]:
            self._finish(source)
        if now < self._sweep_at:
            return
        self._sweep_at = min(self._roster.sweep(now), now + _SWEEP_S)
        self._publish()
        self.sources = self._roster.describe()
        self.sync_addresses = self._roster.sync_addresses()
        news = [replace(info, rate_hz=0) for info in self.sources]
        if news == self._announced:
            if not self._roster.sources:
                self._sweep_at = inf
        elif now >= self._announced_at + _SWEEP_S:
            self._announced, self._announced_at = news, now
            self._on_sources()

    def _admit(self, packet: Data, address: str, priority: int, now: float) -> Stream | None:
        key = packet.protocol, packet.cid, address
        stream = self._roster.admit(key, packet.universe, priority, now)
        if stream is None:
            self.drop("too_many_sources")
        else:
            self._sweep_at = min(self._sweep_at, now + _LONGEST_FRAME_S)
        return stream

    def _levels(self, stream: Stream, packet: Data, now: float) -> None:
        # Some Art-Net senders never count, so there a repeated number passes.
        if is_late(packet.sequence, stream.sequence, or_repeated=packet.protocol == "sacn"):
            self.drop("sequence")
            return
        source = stream.source
        stream.sequence, stream.heard, source.name = packet.sequence, now, packet.name
        source.packets += 1
        if packet.sync != stream.sync:
            stream.sync, stream.sync_sequence, stream.synced_until = packet.sync, None, -inf
        if now < stream.synced_until:
            stream.held = packet
            return
        stream.held = None
        counted = packet.protocol != "ddp"  # A DDP frame ends with its push.
        if counted and source.staged.get(stream, packet) != packet:
            self._finish(source)  # The next frame has begun, so the rest of that one is lost.
        if not source.staged:
            source.staged_since = now
        source.staged[stream] = packet
        if counted and len(source.staged) == len(self.universes):
            self._finish(source)
        else:
            self._unfinished[source] = min(now + _SETTLE_S, source.staged_since + _LONGEST_FRAME_S)

    def _priorities(self, stream: Stream, packet: Data, now: float) -> None:
        # A counter shared with the levels can go almost round between two of these packets.
        recent = now - stream.priorities_heard < _SEQUENCE_MEMORY_S
        if recent and is_late(packet.sequence, stream.priorities_sequence, or_repeated=True):
            self.drop("sequence")
            return
        stream.priorities_sequence, stream.priorities_heard = packet.sequence, now
        self._roster.set_priorities(stream, packet.slots)
        self._unfinished.setdefault(stream.source, now + _SETTLE_S)

    def _terminate(self, stream: Stream, packet: Data, now: float) -> None:
        source = stream.source
        if is_late(packet.sequence, stream.sequence, or_repeated=False):
            self.drop("sequence")
            return
        if stream in source.staged:
            self._finish(source)  # A closing blackout is the look to hold.
        self._roster.remove(stream)
        if source.streams:
            self._unfinished[source] = now + _SETTLE_S  # Its other universes may follow.
        else:
            self._finish(source)

    def _is_merging(self, source: Source) -> bool:
        """Whether another sender of its protocol shares one of its universes."""
        return any(
            other.source is not source and other.source.protocol == source.protocol
            for number in source.streams
            for other in self._roster.universes[number].streams
        )

    def _finish(self, source: Source) -> None:
        """Let a source's frame into the merge."""
        for stream, packet in source.staged.items():
            self._roster.set_levels(stream, packet)
        source.staged.clear()
        self._unfinished.pop(source, None)
        self._publish()

    def _publish(self) -> None:
        old, frame = self._frame, self._roster.frame()
        if frame is not old:
            self._frame = frame
            if not (old and frame and old.held == frame.held):
                self.sources = self._roster.describe()  # Whoever hears of a start can ask who.
            self._on_frame(frame)


def _allow_list(allow: tuple[str, ...]) -> Callable[[str], bool]:
    """Return a test of sender addresses. An empty list lets everyone in."""
    networks = [ip_network(text, strict=False) for text in allow]

    @lru_cache(maxsize=256)
    def allows(address: str) -> bool:
        return not networks or any(ip_address(address) in network for network in networks)

    return allows
