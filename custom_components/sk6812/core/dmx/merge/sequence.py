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

    __slots__ = ("_climbed", "_last", "_last_at", "_seen")

    def __init__(self) -> None:
        self._last = 0
        self._last_at = -inf
        self._climbed = 0  # The steps forward since the count last stood still or went back.
        # The marks of the last packets, by number. Each place starts with a number not its own.
        self._seen = array("q", range(1, _KEPT + 1))

    def takes(self, number: int | None, content: bytes, now: float) -> bool:
        """Say whether a packet is fresh, and if so count it."""
        if number is None:
            return True
        behind = (self._last - number) & 255
        if self._last_at == -inf:
            self._climbed = _FURTHEST
        elif behind > 128:
            if self._climbed < _FURTHEST:
                self._climbed += 256 - behind
        elif (
            now - self._last_at < _MEMORY_S
            and behind < min(self._climbed, _FURTHEST)
            and not self.contradicts(number, content)
        ):
            return False
        else:
            self._climbed = 0
        self._last, self._last_at = number, now
        self._seen[number % _KEPT] = _mark(number, content)
        return True

    @property
    def climbing(self) -> bool:
        """Whether the last packet stepped forward."""
        return self._climbed > 0

    def has_had(self, number: int, content: bytes) -> bool:
        """Say whether this very packet is one of the last few."""
        return self._seen[number % _KEPT] == _mark(number, content)

    def contradicts(self, number: int, content: bytes) -> bool:
        """Say whether one of the last few packets had this number and other content."""
        return self._seen[number % _KEPT] & 255 == number and not self.has_had(number, content)

    def could_have(self, number: int, content: bytes) -> bool:
        """Say whether a packet could be of this count, a little early or late."""
        near = (number - self._last + _FURTHEST) & 255 < 2 * _FURTHEST
        return near and not self.contradicts(number, content)


def _mark(number: int, content: bytes) -> int:
    return hash(content) & ~255 | number
