"""What is remembered of a sender, of a universe, and of the one's stream on the other."""

from dataclasses import dataclass, field
from math import inf

from ...interface.state import SourceInfo
from ..protocols.packets import MAX_PRIORITY, TITLES, Data, Sync
from .sequence import Sequence

MAX_SOURCES = 16  # A universe.
# Old Art-Net senders repeat a still look only every 4 s, and olad never does.
TIMEOUT_S = {"sacn": 2.5, "artnet": 5.0, "ddp": 2.5, "ola": inf}
NO_LEVELS = -1
"""The priority of a stream that has sent only per-address priorities."""


@dataclass(slots=True, eq=False)
class Universe:
    """The streams on a strip's window of one universe."""

    window: slice
    size: int
    streams: list["Stream"] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Stream:
    """One source on one universe."""

    source: "Source"
    universe: Universe
    number: int  # The universe's, in the source's protocol.
    cid: bytes
    heard: float
    priority: int
    slots: bytes | None = None  # Those in the merge.
    sequence: Sequence = field(default_factory=Sequence)
    active: bool = False  # It wins at least one slot.
    waits_until: float | None = None  # For per-address priorities, before it joins the merge.

    priorities: bytes | None = None
    top_priority: int = 0
    priorities_heard: float = -inf
    priorities_sequence: Sequence = field(default_factory=Sequence)

    sync: int = 0
    sync_sequence: Sequence = field(default_factory=Sequence)
    synced_until: float = -inf

    @property
    def rank(self) -> int:
        """The highest priority that it has on any slot."""
        if self.priorities is None or self.priority == NO_LEVELS:
            return self.priority
        return min(self.top_priority, MAX_PRIORITY)

    @property
    def expires(self) -> float:
        """When silence makes it lost."""
        return self.heard + TIMEOUT_S[self.source.protocol]

    def takes_sync(self, packet: Sync, now: float) -> bool:
        """Say whether a sync packet is fresh. Its count begins anew when that of the data does."""
        if not self.sequence.climbing:
            self.sync_sequence = Sequence()
        return self.sync_sequence.takes(packet.sequence, packet.cid, now)


@dataclass(slots=True, eq=False)
class Source:
    """A sender, with the frame that it is part of the way through sending."""

    protocol: str
    cid: bytes
    addresses: list[str]  # One, or for sACN one of each IP family.
    name: bytes
    counted_since: float
    packets: int = 0
    rate_hz: float = 0.0
    streams: dict[int, Stream] = field(default_factory=dict)
    mispaired: bool = False  # Its second address may have been another host.
    rgb: bool = False  # It declares pixels that have no white.
    syncs_itself_until: float = -inf

    staged: dict[Stream, Data] = field(default_factory=dict)
    held: dict[Stream, Data] = field(default_factory=dict)  # Until a sync packet.
    staged_since: float = 0.0
    staged_last: float = 0.0
    thorough: bool = False  # Its last frame had all of the strip's universes.

    def measure(self, now: float) -> None:
        """Work out the packet rate, once a second."""
        if (elapsed := now - self.counted_since) >= 1:
            self.rate_hz = round(self.packets / elapsed / len(self.streams), 1)
            self.packets, self.counted_since = 0, now

    def describe(self) -> SourceInfo:
        """Return it as plain data, with a name that is safe to print."""
        streams = self.streams.values()
        name = self.name.partition(b"\0")[0].decode(errors="replace")
        return SourceInfo(
            name="".join(filter(str.isprintable, name)).strip() or TITLES[self.protocol],
            address=self.addresses[0],
            protocol=self.protocol,
            priority=max([stream.rank for stream in streams]),
            per_address=any(stream.priorities is not None for stream in streams),
            universes=tuple(sorted(self.streams)),
            rate_hz=self.rate_hz,
            active=any(stream.active for stream in streams),
        )
