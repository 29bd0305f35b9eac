"""Who wins each slot of a universe: the streams of the highest priority there."""

import numpy as np

from ...arrays import Bytes
from ..protocols.packets import MAX_PRIORITY
from .streams import Stream, Universe


def arbitrate(universe: Universe) -> dict[Stream, bytes]:
    """Return the streams that win any slots, each with 1 for those slots and 0 for the others."""
    heard = [stream for stream in universe.streams if stream.slots is not None]
    if all(stream.waits_until is not None for stream in heard):
        for stream in heard:
            stream.waits_until = None
    ready = [stream for stream in heard if stream.waits_until is None]
    ranks = _ranks(universe, ready)
    best = ranks.max(axis=0, initial=0)
    rows = map(np.ndarray.tobytes, (ranks == best) & (best > 0))
    winners = {stream: wins for stream, wins in zip(ready, rows, strict=True) if 1 in wins}
    for stream in universe.streams:
        stream.active = stream in winners
    return winners


def _ranks(universe: Universe, streams: list[Stream]) -> Bytes:
    """Return a row a stream: its priority plus one on the slots that it drives, else 0."""
    ranks = np.zeros((len(streams), universe.size), np.uint8)
    # Per-address priorities start at 1, so beside them packet priority 0 counts as 1.
    lowest = int(any(stream.priorities is not None for stream in streams))
    for row, stream in zip(ranks, streams, strict=True):
        count = len((stream.slots or b"")[universe.window])
        if stream.priorities is None:
            row[:count] = max(stream.priority, lowest) + 1
        else:
            given = np.frombuffer(stream.priorities[universe.window][:count], np.uint8)
            row[: len(given)] = np.minimum(given, MAX_PRIORITY) + (given > 0)
    return ranks
