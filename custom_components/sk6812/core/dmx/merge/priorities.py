"""Merge one universe: on each slot the highest priority wins, then the highest level."""

import numpy as np

from ...arrays import Bytes
from ..patch import Window
from ..protocols.packets import MAX_PRIORITY
from .streams import Stream


class Universe:
    """The streams on a strip's window of one universe, and their merged levels."""

    def __init__(self, window: Window, hold: bool) -> None:
        self.window = slice(window.first, window.first + window.size)
        self.streams: list[Stream] = []
        self.levels = self._dark = bytes(window.size)
        self.driven = self._dark
        """1 for each slot that some stream drives."""
        self._size = window.size
        self._hold = hold
        self._winners: list[Stream] = []
        self._wins: Bytes = np.zeros((0, window.size), np.uint8)

    def arbitrate(self) -> None:
        """Decide who wins each slot. It stands until a priority, a length or the streams change."""
        heard = [stream for stream in self.streams if stream.levels is not None]
        if all(stream.waits_until is not None for stream in heard):
            for stream in heard:
                stream.waits_until = None
        ready = [stream for stream in heard if stream.waits_until is None]
        ranks = self._ranks(ready)
        best = ranks.max(axis=0, initial=0)
        wins = (ranks == best) & (best > 0)
        winning = wins.any(axis=1)
        self._winners = [ready[row] for row in np.flatnonzero(winning)]
        self._wins = wins[winning].astype(np.uint8)
        self.driven = (best > 0).tobytes()
        for stream in self.streams:
            stream.active = stream in self._winners

    def _ranks(self, streams: list[Stream]) -> Bytes:
        """Return a row a stream: its priority plus one on the slots that it drives, else 0."""
        ranks = np.zeros((len(streams), self._size), np.uint8)
        # Per-address priorities start at 1, so beside them packet priority 0 counts as 1.
        lowest = int(any(stream.priorities is not None for stream in streams))
        for row, stream in zip(ranks, streams, strict=True):
            count = len(stream.levels or b"")
            if stream.priorities is None:
                row[:count] = max(stream.priority, lowest) + 1
            else:
                given = np.frombuffer(stream.priorities[:count], np.uint8)
                row[: len(given)] = np.minimum(given, MAX_PRIORITY) + (given > 0)
        return ranks

    def merge(self) -> None:
        """Bring `levels` up to date. Slots that nobody drives are held or dark."""
        rest = self.levels if self._hold else self._dark
        winners = self._winners
        if len(winners) == 1 and winners[0].priorities is None:
            levels = winners[0].levels or b""
            self.levels = levels + rest[len(levels) :]
            return
        rows = b"".join([(stream.levels or b"").ljust(self._size, b"\0") for stream in winners])
        offers = np.frombuffer(rows, np.uint8).reshape(-1, self._size) * self._wins
        merged = offers.max(axis=0, initial=0)
        if self._hold and 0 in self.driven:
            driven = np.frombuffer(self.driven, np.bool_)
            merged = np.where(driven, merged, np.frombuffer(rest, np.uint8))
        self.levels = merged.tobytes()
