"""Turn one strip's packets into whole frames. It does no I/O, and is told the time."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from ...interface.state import SourceInfo
from ...settings.dmx import DmxConfig
from ...settings.strip import StripConfig
from ..patch import LiveFrame, Patch
from ..protocols.packets import Chunk, Data, Sync
from ..protocols.sacn import PREVIEW, PRIORITIES, TERMINATED
from .ddp_buffers import DdpBuffers
from .levels import Merge
from .sources import SourceTable
from .streams import NO_LEVELS, TIMEOUT_S, Source, Stream
from .sync import holds_until, served
from .timing import frame_due

_SWEEP_S = 0.25  # Also the shortest time between two calls of `on_sources`.
_FIRST_SWEEP_S = 0.025  # After a stream begins.


class FrameBuilder:
    """Gathers each source's universes, and lets them into the merge a frame at a time.

    Packets only mark what has changed. `flush`, called after a burst of them, makes one frame.
    """

    def __init__(
        self,
        config: StripConfig,
        on_frame: Callable[[LiveFrame | None], None],
        on_sources: Callable[[], None],
    ) -> None:
        self.sources: tuple[SourceInfo, ...] = ()
        self.sync_addresses: frozenset[int] = frozenset()
        self.drops: dict[str, int] = {}
        self.awaited = 0
        """How many packets the frame lacked that was arriving at the last flush."""
        self._arriving: dict[Stream, Data] = {}
        self._on_frame = on_frame
        self._on_sources = on_sources
        self._take_patch(config)
        self.table = SourceTable(self._merge)
        self._unfinished: set[Source] = set()
        self._finished = False
        self._frame: LiveFrame | None = None
        self._bridge: LiveFrame | None = None  # The old patch's frame, until the new one has data.
        self._announced: list[SourceInfo] = []
        self._announced_at = -inf
        self._sweep_at = self._bridge_ends = inf

    def _take_patch(self, config: StripConfig) -> None:
        dmx = config.dmx or DmxConfig()
        self.patch = Patch(config)
        self.ddp = DdpBuffers(self.patch, dmx.ddp_offset)
        self._merge = Merge(self.patch, dmx.on_loss)
        self._universes = len(self.patch.windows)

    def repatch(self, config: StripConfig, allows: Callable[[str, str], bool], now: float) -> None:
        """Take another patch, and keep the streams that fit it and that `allows` by protocol."""
        self._take_patch(config)
        # DDP's slots were laid out for the old patch.
        self.table.move(
            self._merge, lambda s: s.protocol != "ddp" and allows(s.protocol, s.addresses[0])
        )
        self._bridge, self._bridge_ends = self._frame, now + TIMEOUT_S["sacn"]
        self._sweep_at = now

    @property
    def due(self) -> float:
        """When `flush` next has work, if no packet comes."""
        frames = map(self._frame_due, self._unfinished)
        return min(self._sweep_at, self._bridge_ends, *frames, *self.ddp.due.values())

    def drop(self, reason: str, count: int = 1) -> None:
        """Count packets that were not used."""
        self.drops[reason] = self.drops.get(reason, 0) + count

    def data(self, packet: Data, address: str, now: float) -> None:
        """Take a packet for one of the strip's universes."""
        stream = self.table.find(packet, address)
        if packet.options & TERMINATED:
            if stream:
                self._terminate(stream, packet, now)
        elif packet.options & PREVIEW:
            self.drop("preview")
        elif packet.start_code == 0:
            if stream := stream or self._admit(packet, address, packet.priority, now):
                self._levels(stream, packet, address, now)
        elif packet.start_code != PRIORITIES:
            self.drop("start_code")
        elif stream := stream or self._admit(packet, address, NO_LEVELS, now):
            self._priorities(stream, packet, now)

    def sync(self, packet: Sync, address: str, now: float) -> None:
        """Release the data that named this sync address."""
        for source in served(packet, address, self.table.sources(packet.protocol), now):
            streams = [s for s in source.streams.values() if s.sync == packet.address]
            if not streams:
                continue
            if not streams[0].takes_sync(packet, now):
                self._stale(source)
                continue
            until = holds_until(source, now)
            for stream in streams:
                stream.synced_until = until
                if stream in source.held:
                    source.staged[stream] = source.held.pop(stream)
            self._finish(source)

    def chunk(self, packet: Chunk, address: str, now: float) -> None:
        """Take a piece of a DDP frame."""
        if not self.ddp.reads(packet) and self.ddp.part(packet):
            self.drop("data_type")
        elif not self.ddp.write(packet, address, now):
            self.drop("too_many_sources")
        elif packet.push and address in self.ddp.due:
            self._ddp_frame(address, now)

    def withdraw(self, protocol: str) -> None:
        """End every stream of a protocol."""
        for stream in self.table.streams():
            if stream.source.protocol == protocol:
                self.table.remove(stream)
        self._publish()

    def flush(self, now: float) -> None:
        """Offer the frame that the packets so far make, and do what the time calls for."""
        for address, due in list(self.ddp.due.items()):
            if due <= now:
                self._ddp_frame(address, now)
        for source in list(self._unfinished):
            if self._frame_due(source) <= now:
                self._finish(source)
        self.awaited = self._universes - len(self._arriving) if self._arriving else 0
        self._arriving = {}
        if self._bridge_ends <= now:
            self._bridge = self._bridge and self._merge.after_loss(self._bridge)
            self._bridge_ends, self._finished = inf, True
        if self._sweep_at <= now:
            self._sweep(now)
        elif self._finished:
            self._publish()

    def _sweep(self, now: float) -> None:
        # All strips sweep on the same beat, so that one wake-up serves them.
        self._sweep_at = min(self.table.sweep(now), (now // _SWEEP_S + 1) * _SWEEP_S)
        self._publish()
        self.sources = self.table.describe()
        self.sync_addresses = self.table.sync_addresses()
        news = [replace(info, rate_hz=0) for info in self.sources]
        if news == self._announced:
            if not self.table:
                self._sweep_at = inf
        elif now >= self._announced_at + _SWEEP_S:
            self._announced, self._announced_at = news, now
            self._on_sources()

    def _admit(self, packet: Data, address: str, priority: int, now: float) -> Stream | None:
        stream = self.table.admit(packet, address, priority, now)
        if stream is None:
            self.drop("too_many_sources")
        else:
            self._sweep_at = min(self._sweep_at, now + _FIRST_SWEEP_S)
        return stream

    def _levels(self, stream: Stream, packet: Data, address: str, now: float) -> None:
        source, number = stream.source, packet.sequence
        if len(source.addresses) > 1 and stream.sequence.contradicts(number or 0, packet.slots):
            # Two hosts, or one that counts anew: then its copy of this packet pairs it again.
            source.addresses, source.mispaired = [address], True
        if not stream.sequence.takes(number, packet.slots, now):
            self._stale(source)
            return
        stream.heard, source.name = now, packet.name
        source.packets += 1
        if packet.sync != stream.sync:
            stream.sync, stream.synced_until = packet.sync, -inf
        if now < stream.synced_until:
            source.held[stream], self._arriving = packet, source.held
            return
        source.held.pop(stream, None)
        staged = self._arriving = source.staged
        if stream in staged and staged[stream] != packet:
            self._finish(source)  # The next frame has begun, so the rest of that one is lost.
        if not staged:
            self._begin(source, now)
        staged[stream], source.staged_last = packet, now
        if len(staged) == self._universes:
            self._finish(source)

    def _priorities(self, stream: Stream, packet: Data, now: float) -> None:
        if not stream.priorities_sequence.takes(packet.sequence, packet.slots, now):
            self._stale(stream.source)
            return
        stream.priorities_heard = now
        self.table.set_priorities(stream, packet.slots)
        if stream.source not in self._unfinished:
            self._begin(stream.source, now)

    def _terminate(self, stream: Stream, packet: Data, now: float) -> None:
        source = stream.source
        # The content is one that no packet of levels has, so this is never taken for a copy.
        if not stream.sequence.takes(packet.sequence, packet.name + packet.slots, now):
            self._stale(stream.source)
            return
        if stream in source.staged:
            self._finish(source)
        if self._finished:
            self._publish()  # A closing look is the one to hold.
        self.table.remove(stream)
        if source.streams:
            self._begin(source, now)  # Its other universes may follow.
        else:
            self._finish(source)

    def _stale(self, source: Source) -> None:
        if len(source.addresses) == 1:  # One that uses both IP families sends everything twice.
            self.drop("sequence")

    def _ddp_frame(self, address: str, now: float) -> None:
        universes, rgb = self.ddp.take(address)
        for packet in universes:
            self.data(packet, address, now)
        if universes and (stream := self.table.find(universes[0], address)):
            if stream.source.rgb != rgb:
                stream.source.rgb = rgb
                self._merge.contest(stream.universe)
            self._finish(stream.source)

    def _begin(self, source: Source, now: float) -> None:
        source.staged_since = source.staged_last = now
        self._unfinished.add(source)

    def _frame_due(self, source: Source) -> float:
        # A sender of whole frames that stalls in one is waited for. A frame that begins elsewhere
        # than in the first universe is not: its end would be taken from the next.
        first = next(iter(source.staged), None)
        begun_well = first is not None and first.universe is self._merge.universes[0]
        patient = source.thorough and begun_well
        return frame_due(source.staged_since, source.staged_last, self._universes, patient=patient)

    def _finish(self, source: Source) -> None:
        """Let a source's frame into the merge."""
        if source.staged:
            source.thorough = len(source.staged) == self._universes
        self._merge.take(source.staged)
        source.staged.clear()
        self._unfinished.discard(source)
        self._finished = True

    def _publish(self) -> None:
        self._finished = False
        if merged := self._merge.frame():
            self._bridge = None
        old, frame = self._frame, merged or self._bridge
        if frame is not old:
            self._frame = frame
            if not (old and frame and old.held == frame.held):
                self.sources = self.table.describe()  # Whoever hears of a start can ask who.
            self._on_frame(frame)
