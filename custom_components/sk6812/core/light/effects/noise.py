"""Chance without state: the same place and time always give the same value."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .shapes import Row
from .view import View

Keys: TypeAlias = NDArray[np.intp]
"""Whole numbers that stand for things. They stay under 2**31, for the sake of 32-bit systems."""

KEYS = 1 << 16
"""Chance repeats after this many keys."""

_MASK = KEYS - 1
_SAMPLES_A_TURN = 32
# Far apart in the table, and odd, so that keys made with them do not meet for a long time.
_NEXT_SEED = 7919
_NEXT_PERIOD = 25033
_NEXT_LANE = 4099


def _scrambled() -> Row:
    """Return evenly spread values in no order. numpy's generators may change between versions."""
    bits = np.arange(1, KEYS + 1, dtype=np.uint32)
    for _ in range(3):
        bits *= np.uint32(0x9E3779B1)  # 2**32 over the golden ratio.
        bits ^= bits >> np.uint32(15)
    return (bits >> np.uint32(8)).astype(np.float32) / np.float32(1 << 24)


def _glide(start: Row, end: Row, part: Row) -> Row:
    """Go from start to end, gently at both."""
    return start + (end - start) * part * part * (3 - 2 * part)


def _wandering(knots: Row) -> Row:
    """Return a closed, smooth curve that reaches a knot once a turn."""
    part = np.arange(_SAMPLES_A_TURN, dtype=np.float32) / _SAMPLES_A_TURN
    return _glide(knots[:, None], np.roll(knots, -1)[:, None], part).ravel()


_CHANCE = _scrambled()
_CURVE = _wandering(_CHANCE[: KEYS // _SAMPLES_A_TURN])
_SLOPE = np.roll(_CURVE, -1) - _CURVE
_STARTS = (_CHANCE * KEYS).astype(np.intp)


def chance(keys: Keys, seed: int = 0) -> Row:
    """Return a fixed value in 0..1 for each key; each seed gives other values."""
    return _CHANCE.take((keys + seed * _NEXT_SEED) & _MASK)


def wander(keys: Keys, turns: float) -> Row:
    """Return a value in 0..1 for each key, which heads somewhere new once a turn."""
    sample, part = divmod(turns * _SAMPLES_A_TURN % KEYS, 1)
    at = (_STARTS.take(keys & _MASK) + int(sample)) & _MASK
    return _CURVE.take(at) + _SLOPE.take(at) * part


def cells(at: Row, size: float, shift: float = 0) -> tuple[Keys, Row]:
    """Cut a direction into cells of `size` pixels, moved on by `shift` cells.

    Return each pixel's cell, and its place in that cell from 0 to 1.
    """
    first, part = divmod(-shift, 1)
    place = at * (1 / size) + part
    whole = np.floor(place)
    return whole.astype(np.intp) + (int(first) & _MASK), place - whole


def noise(
    view: View, size: float, turns: float, shift: float = 0, seed: int = 0, aspect: float = 1
) -> Row:
    """Return soft patches in 0..1 that wander, and drift along the view.

    Each is about `size` pixels long, and `aspect` times that broad.
    """
    cell, place = cells(view.along, size, shift)
    first = int(cell.min())
    cell -= first
    keys = np.arange(int(cell.max()) + 2) + (first + seed * _NEXT_SEED)
    if view.thin:
        return _between(wander(keys, turns), cell, place)
    lane, aside = cells(view.side, size * aspect)
    knots = wander((keys + lane_keys(int(lane.max()) + 2)[:, None]).ravel(), turns)
    cell += lane * len(keys)
    return _glide(_between(knots, cell, place), _between(knots[len(keys) :], cell, place), aside)


def _between(knots: Row, cell: Keys, place: Row) -> Row:
    return _glide(knots.take(cell), knots[1:].take(cell), place)


def lane_keys(lanes: int) -> Keys:
    """Return a first key for each lane, so that cells counted along them differ."""
    return np.arange(lanes) * _NEXT_LANE & _MASK


def periods(keys: Keys, time: float, period_s: float, lead: Row) -> tuple[Keys, Row]:
    """Return a new key for each key each period, and how far that period has run, 0 to 1.

    Each key's clock is ahead by its `lead`, in periods.
    """
    count, part = divmod(time / period_s, 1)
    clock = lead + part
    ahead = np.floor(clock)
    fresh = keys + ahead.astype(np.intp) * _NEXT_PERIOD + (int(count) * _NEXT_PERIOD & _MASK)
    return fresh, clock - ahead


def events(
    keys: Keys, time: float, period_s: float, density: float, lead: Row | None = None
) -> tuple[Keys, Row]:
    """Give each key an event in a share of its periods, at an uneven pace.

    Return a key for each event, and its age: 0 to 1 while it lasts, and outside that otherwise.
    An event lasts two thirds of a period. Without a `lead`, chance sets the clocks.
    """
    event, part = periods(keys, time, period_s, chance(keys, 6) if lead is None else lead)
    age = part * 1.5 - chance(event, 1) * 0.5
    return event, age * (chance(event, 2) < density)
