"""Spot the packets that the network delivered late or twice, however their sender counts."""

from array import array
from math import inf

_FURTHEST = 20  # A packet that seems further behind than this is from a count begun anew.
_MEMORY_S = 0.1
_KEPT = 32


class Sequence:
    """The count of one stream of packets.

    A packet is stale only if the count has just stepped forward past it, and no other packet has
    had its number. So a sender may restart, wrap early, count down or never count at all.
    """

    __slots__ = ("_climbed", "_last", "_seen", "_until")

    def __init__(self) -> None:
        self._last = 0
        self._until = -inf
        self._climbed = 0  # The steps forward since the count last stood still or went back.
        # The marks of the last packets, by number. Each place starts with a number not its own.
        self._seen = array("q", range(1, _KEPT + 1))

    def takes(self, number: int | None, content: bytes, now: float) -> bool:
        """Say whether a packet is fresh, and if so count it."""
        if number is None:
            return True
        behind, mark = (self._last - number) & 255, hash(content) & ~255 | number
        if self._until == -inf:
            self._climbed = _FURTHEST
        elif behind >= _FURTHEST:
            self._climbed += 256 - behind
        else:
            earlier = self._seen[number % _KEPT]
            reused = earlier & 255 == number and earlier != mark
            if now < self._until and behind < self._climbed and not reused:
                return False
            self._climbed = 0
        self._last, self._until = number, now + _MEMORY_S
        self._seen[number % _KEPT] = mark
        return True

    @property
    def climbing(self) -> bool:
        """Whether the last packet stepped forward."""
        return self._climbed > 0

    def has_had(self, number: int | None, content: bytes) -> bool:
        """Say whether this packet is one of the last few."""
        return (hash(content) & ~255 | (number or 0)) in self._seen
