"""A strip's sources: who is who, who is let in, and who is lost."""

from collections import deque
from collections.abc import Callable
from math import inf
from operator import attrgetter

from ...interface.state import SourceInfo
from ..protocols.packets import Data
from .levels import Merge
from .streams import MAX_SOURCES, NO_LEVELS, TIMEOUT_S, Source, Stream

MAX_LISTED = 32
MAX_SYNC_ADDRESSES = 8
_WAIT_S = 0.1  # For a newcomer's per-address priorities,
_LONG_WAIT_S = 1.5  # and for those of a source that has sent them before.
_DOUBT_S = 1.25  # A healthy sender repeats itself at least once a second.


class SourceTable:
    """Keeps the streams of a merge's universes."""

    def __init__(self, merge: Merge) -> None:
        self._merge = merge
        self._kin: dict[tuple[str, bytes | str], list[Source]] = {}
        self._per_address_users: deque[bytes] = deque(maxlen=64)

    def __len__(self) -> int:
        return sum(map(len, self._kin.values()))

    def sources(self, protocol: str | None = None) -> list[Source]:
        """Return all sources, or those of one protocol."""
        return [s for kin in self._kin.values() for s in kin if protocol in (None, s.protocol)]

    def streams(self) -> list[Stream]:
        """Return all streams."""
        return [stream for universe in self._merge.universes for stream in universe.streams]

    def find(self, packet: Data, address: str) -> Stream | None:
        """Return the stream that a packet belongs to, if it has begun."""
        for source in self._kin.get(_kinship(packet.protocol, packet.cid, address), ()):
            stream = source.streams.get(packet.universe)
            if stream and stream.cid == packet.cid and address in source.addresses:
                return stream
        sender = self._sender(packet, address)
        return sender.streams.get(packet.universe) if sender else None

    def _sender(self, packet: Data, address: str) -> Source | None:
        """Return the known source of a packet that is in no stream yet.

        Art-Net's rule is the address, and on a shared universe the input port too. sACN's is the
        CID, but some software ships one for all its installations. So there a source has one
        address, and takes a second only in the other IP family and with the same count.
        """
        kin = self._kin.get(_kinship(packet.protocol, packet.cid, address), [])
        if packet.protocol != "sacn":
            return next((s for s in kin if packet.universe not in s.streams), None)
        if known := next((source for source in kin if address in source.addresses), None):
            return known
        twin = max(kin, key=lambda source: _likeness(source, packet, address), default=None)
        if twin is None or not _likeness(twin, packet, address):
            return None
        twin.addresses.append(address)
        return twin

    def admit(self, packet: Data, address: str, priority: int, now: float) -> Stream | None:
        """Start a stream. In a full universe it must displace one of a lower priority."""
        universe = self._merge.numbered[packet.protocol][packet.universe]
        if len(universe.streams) >= MAX_SOURCES:
            # Of equals the newest goes, so that a crowd cannot push out a console.
            lowest = min(reversed(universe.streams), key=attrgetter("rank"))
            if lowest.rank >= priority:
                return None
            self.remove(lowest)
        source = self._sender(packet, address)
        if source is None or packet.universe in source.streams:
            source = self._add(packet, address, now)
        cid = source.cid if source.cid == packet.cid else packet.cid  # One copy stays in the cache.
        stream = Stream(source, universe, packet.universe, cid, now, priority)
        source.streams[packet.universe] = stream
        if universe.streams and source.protocol == "sacn":
            # Its universes stop waiting together, or its first frame would come in pieces.
            waits = (other.waits_until for other in source.streams.values())
            wait_s = _LONG_WAIT_S if source.cid in self._per_address_users else _WAIT_S
            stream.waits_until = next(filter(None, waits), now + wait_s)
        universe.streams.append(stream)
        return stream

    def _add(self, packet: Data, address: str, now: float) -> Source:
        kin = self._kin.setdefault(_kinship(packet.protocol, packet.cid, address), [])
        kin.append(Source(packet.protocol, packet.cid, [address], packet.name, now))
        return kin[-1]

    def remove(self, stream: Stream) -> None:
        """End a stream, and its source with the last one."""
        source = stream.source
        stream.universe.streams.remove(stream)
        self._merge.contest(stream.universe)
        source.staged.pop(stream, None)
        source.held.pop(stream, None)
        del source.streams[stream.number]
        if not source.streams:
            kinship = _kinship(source.protocol, source.cid, source.addresses[0])
            self._kin[kinship].remove(source)
            if not self._kin[kinship]:
                del self._kin[kinship]

    def move(self, merge: Merge, stays: Callable[[Source], bool]) -> None:
        """Carry the streams over to another merge, and end those that have no place in it."""
        for stream in self.streams():
            universe = merge.numbered[stream.source.protocol].get(stream.number)
            if universe and stays(stream.source) and len(universe.streams) < MAX_SOURCES:
                stream.universe = universe
                universe.streams.append(stream)
                merge.contest(universe)
            else:
                self.remove(stream)
        self._merge = merge

    def set_priorities(self, stream: Stream, slots: bytes | None) -> None:
        """Give a stream per-address priorities, or with None its packet priority."""
        if slots != stream.priorities or stream.waits_until is not None:
            stream.priorities, stream.waits_until = slots, None
            stream.top_priority = max((slots or b"")[stream.universe.window], default=0)
            self._merge.contest(stream.universe)
            if slots is not None and stream.cid not in self._per_address_users:
                self._per_address_users.append(stream.cid)

    def sweep(self, now: float) -> float:
        """End the waits, priorities and streams whose time is up. Return the next such time."""
        for stream in self._lost(now):
            self.remove(stream)
        times: list[float] = []
        for stream in self.streams():
            lapses = (
                inf if stream.priorities is None else stream.priorities_heard + TIMEOUT_S["sacn"]
            )
            waits_until = inf if stream.waits_until is None else stream.waits_until
            # If the levels stopped too, the source is going: its look must not spread first.
            if (lapses <= now and now - stream.heard < _DOUBT_S) or waits_until <= now:
                self.set_priorities(stream, None)
            times += (stream.expires, lapses, waits_until)
        for source in self.sources():
            source.measure(now)
        return min([time for time in times if time > now], default=inf)

    def _lost(self, now: float) -> list[Stream]:
        """Return the streams to end now.

        A pulled cable silences everyone, but their time runs out one by one. So a loss waits for
        the streams that fell silent with it, or each look beneath would show in turn.
        """
        streams = self.streams()
        expired = [stream for stream in streams if stream.expires <= now]
        silent_since = min((stream.heard for stream in expired if stream.active), default=-inf)
        in_doubt = bool(expired) and any(
            stream.slots is not None
            and now < stream.expires < inf
            and stream.heard < silent_since + _DOUBT_S
            for stream in streams
        )
        return [stream for stream in expired if not (in_doubt and stream.active)]

    def describe(self) -> tuple[SourceInfo, ...]:
        """Return the sources that have sent levels, highest priority first."""
        infos = [source.describe() for source in self.sources()]
        infos.sort(key=lambda info: (-info.priority, not info.active))
        return tuple(info for info in infos[:MAX_LISTED] if info.priority != NO_LEVELS)

    def sync_addresses(self) -> frozenset[int]:
        """Return the sACN sync addresses in use, those of winning streams before others."""
        streams = [s for s in self.streams() if s.sync and s.source.protocol == "sacn"]
        streams.sort(key=lambda stream: not stream.active)
        addresses = dict.fromkeys(stream.sync for stream in streams)
        return frozenset(list(addresses)[:MAX_SYNC_ADDRESSES])


def _kinship(protocol: str, cid: bytes, address: str) -> tuple[str, bytes | str]:
    """Return what the sources share that could be taken for one another."""
    return protocol, cid if protocol == "sacn" else address


def _likeness(source: Source, packet: Data, address: str) -> int:
    """Return whether a packet is the source's in the other IP family: 2 surely, 1 maybe, 0 no."""
    if source.name != packet.name or any((":" in a) == (":" in address) for a in source.addresses):
        return 0
    stream, number = source.streams.get(packet.universe), packet.sequence or 0
    if stream and stream.sequence.has_had(number, packet.slots):
        return 2
    return not source.mispaired and (not stream or stream.sequence.could_have(number, packet.slots))
