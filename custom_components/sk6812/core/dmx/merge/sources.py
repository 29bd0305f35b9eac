"""A strip's sources: who is let in, who is lost, and the frame that they make together."""

from collections import deque
from math import inf
from operator import attrgetter

from ...interface.state import SourceInfo
from ..patch import LiveFrame, Patch
from ..protocols.packets import Data
from .priorities import Universe
from .streams import MAX_SOURCES, NO_LEVELS, TIMEOUT_S, Key, Source, Stream

MAX_LISTED = 32
MAX_SYNC_ADDRESSES = 8
_WAIT_S = 0.1  # For a newcomer's per-address priorities,
_LONG_WAIT_S = 1.5  # and for those of a source that has sent them before.
_DOUBT_S = 1.25  # A healthy sender repeats itself at least once a second.


class Roster:
    """Holds the streams of each universe, and merges only the universes that have changed."""

    def __init__(self, patch: Patch, on_loss: str) -> None:
        self.universes = {
            window.universe: Universe(window, on_loss == "hold") for window in patch.windows
        }
        self.sources: dict[Key, Source] = {}
        self._patch = patch
        self._restore = on_loss == "restore"
        self._per_address_users: deque[Key] = deque(maxlen=64)
        self._contested: set[Universe] = set()
        self._changed: set[Universe] = set()
        self._driven = bytes(patch.size)
        self._frame: LiveFrame | None = None

    def admit(self, key: Key, number: int, priority: int, now: float) -> Stream | None:
        """Start a stream. In a full universe it must displace one of a lower priority."""
        universe = self.universes[number]
        if len(universe.streams) >= MAX_SOURCES:
            # Of equals the newest goes, so that a crowd cannot push out a console.
            lowest = min(reversed(universe.streams), key=attrgetter("rank"))
            if lowest.rank >= priority:
                return None
            self.remove(lowest)
        source = self.sources.get(key) or self.sources.setdefault(key, Source(*key, now))
        stream = source.streams[number] = Stream(source, number, now, priority)
        if universe.streams and source.protocol == "sacn":
            # Its universes stop waiting together, or its first frame would come in pieces.
            waits = (other.waits_until for other in source.streams.values())
            wait_s = _LONG_WAIT_S if key in self._per_address_users else _WAIT_S
            stream.waits_until = next(filter(None, waits), now + wait_s)
        universe.streams.append(stream)
        return stream

    def remove(self, stream: Stream) -> None:
        """End a stream, and its source with the last one."""
        source, universe = stream.source, self.universes[stream.universe]
        universe.streams.remove(stream)
        self._contested.add(universe)
        source.staged.pop(stream, None)
        del source.streams[stream.universe]
        if not source.streams:
            del self.sources[source.key]

    def set_levels(self, stream: Stream, packet: Data) -> None:
        """Put a packet's levels into the merge."""
        universe = self.universes[stream.universe]
        old, new = stream.levels, packet.slots[universe.window]
        if old is None or len(old) != len(new) or stream.priority != packet.priority:
            self._contested.add(universe)
        elif stream.active and old != new:
            self._changed.add(universe)
        stream.levels, stream.priority = new, packet.priority

    def set_priorities(self, stream: Stream, slots: bytes | None) -> None:
        """Give a stream per-address priorities, or with None its packet priority."""
        universe = self.universes[stream.universe]
        new = None if slots is None else slots[universe.window]
        if new != stream.priorities or stream.waits_until is not None:
            stream.priorities, stream.top_priority = new, max(new or b"\0")
            stream.waits_until = None
            self._contested.add(universe)
            if new is not None and stream.source.key not in self._per_address_users:
                self._per_address_users.append(stream.source.key)

    def sweep(self, now: float) -> float:
        """End the waits, priorities and streams whose time is up. Return the next such time."""
        for stream in self._lost(now):
            self.remove(stream)
        times: list[float] = []
        for stream in self._streams():
            lapses = (
                inf if stream.priorities is None else stream.priorities_heard + TIMEOUT_S["sacn"]
            )
            waits_until = inf if stream.waits_until is None else stream.waits_until
            # If the levels stopped too, the source is going: its look must not spread first.
            if (lapses <= now and now - stream.heard < _DOUBT_S) or waits_until <= now:
                self.set_priorities(stream, None)
            times += (stream.expires, lapses, waits_until)
        for source in self.sources.values():
            source.measure(now)
        return min((time for time in times if time > now), default=inf)

    def _streams(self) -> list[Stream]:
        return [stream for universe in self.universes.values() for stream in universe.streams]

    def _lost(self, now: float) -> list[Stream]:
        """Return the streams to end now.

        A pulled cable silences everyone, but their time runs out one by one. So a loss waits for
        the streams that fell silent with it, or each look beneath would show in turn.
        """
        streams = self._streams()
        expired = [stream for stream in streams if stream.expires <= now]
        silent_since = min((stream.heard for stream in expired if stream.active), default=-inf)
        in_doubt = any(
            stream.levels is not None
            and now < stream.expires < inf
            and stream.heard < silent_since + _DOUBT_S
            for stream in streams
        )
        return [stream for stream in expired if not (in_doubt and stream.active)]

    def frame(self) -> LiveFrame | None:
        """Return what the strip should show. It is the same object until something changes."""
        if not (self._contested or self._changed):
            return self._frame
        universes = self.universes.values()
        if self._contested:
            for universe in self._contested:
                universe.arbitrate()
            self._driven = b"".join([universe.driven for universe in universes])
        for universe in self._changed | self._contested:
            universe.merge()
        self._contested.clear()
        self._changed.clear()
        run = b"".join([universe.levels for universe in universes])
        if 1 in self._driven:
            mask = self._driven if self._restore and 0 in self._driven else None
            frame = LiveFrame(self._patch, run, mask)
        elif self._frame and not self._restore:
            frame = LiveFrame(self._patch, run, held=True)
        else:
            frame = None
        if frame != self._frame:
            self._frame = frame
        return self._frame

    def describe(self) -> tuple[SourceInfo, ...]:
        """Return the sources that have sent levels, highest priority first."""
        infos = [source.describe() for source in self.sources.values()]
        infos.sort(key=lambda info: (-info.priority, not info.active))
        return tuple(info for info in infos[:MAX_LISTED] if info.priority != NO_LEVELS)

    def sync_addresses(self) -> frozenset[int]:
        """Return the sACN sync addresses in use, those of winning streams before others."""
        streams = [s for s in self._streams() if s.sync and s.source.protocol == "sacn"]
        streams.sort(key=lambda stream: not stream.active)
        addresses = dict.fromkeys(stream.sync for stream in streams)
        return frozenset(list(addresses)[:MAX_SYNC_ADDRESSES])
