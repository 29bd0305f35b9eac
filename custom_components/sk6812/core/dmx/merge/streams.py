"""What is remembered of a sender, and of its stream on each universe."""

from dataclasses import dataclass, field
from math import inf
from typing import TypeAlias

from ...interface.state import SourceInfo
from ..protocols.packets import MAX_PRIORITY, TITLES, Data

MAX_SOURCES = 16  # A universe.
# Old Art-Net senders repeat a still look only every 4 s, and olad never does.
TIMEOUT_S = {"sacn": 2.5, "artnet": 5.0, "ddp": 2.5, "ola": inf}
NO_LEVELS = -1
"""The priority of a stream that has sent only per-address priorities."""

Key: TypeAlias = tuple[str, bytes, str]
"""Protocol, CID and address. Some software ships one CID for all its installations."""


def is_late(sequence: int | None, last: int | None, *, or_repeated: bool) -> bool:
    """Whether a packet is up to 19 behind the last one. Any further, and the sender restarted."""
    if sequence is None or last is None:
        return False
    behind = (last - sequence) & 255
    return behind < 20 and (or_repeated or behind > 0)


@dataclass(slots=True, eq=False)
class Stream:
    """One source on one universe. Levels and priorities are cut to the strip's window."""

    source: "Source"
    universe: int
    heard: float
    priority: int
    levels: bytes | None = None
    sequence: int | None = None
    active: bool = False  # It wins at least one slot.
    waits_until: float | None = None  # For per-address priorities, before it joins the merge.

    priorities: bytes | None = None
    top_priority: int = 0
    priorities_heard: float = -inf
    priorities_sequence: int | None = None

    sync: int = 0
    sync_sequence: int | None = None
    synced_until: float = -inf
    held: Data | None = None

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


@dataclass(slots=True, eq=False)
class Source:
    """A sender, with the frame that it is part of the way through sending."""

    protocol: str
    cid: bytes
    address: str
    counted_since: float
    name: bytes = b""
    packets: int = 0
    rate_hz: float = 0.0
    streams: dict[int, Stream] = field(default_factory=dict)
    staged: dict[Stream, Data] = field(default_factory=dict)
    staged_since: float = 0.0

    @property
    def key(self) -> Key:
        """What tells it from other sources."""
        return self.protocol, self.cid, self.address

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
            address=self.address,
            protocol=self.protocol,
            priority=max(stream.rank for stream in streams),
            per_address=any(stream.priorities is not None for stream in streams),
            universes=tuple(sorted(self.streams)),
            rate_hz=self.rate_hz,
            active=any(stream.active for stream in streams),
        )
