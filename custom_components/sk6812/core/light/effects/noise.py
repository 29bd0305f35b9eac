"""Chance without state: the same place and time always give the same value."""

from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .shapes import CACHED_LENGTHS, Row, centers

Keys: TypeAlias = NDArray[np.intp]
"""Whole numbers that stand for things. They stay under 2**31, for the sake of 32-bit systems."""

_SIZE = 1 << 16
_MASK = _SIZE - 1
_SAMPLES_A_TURN = 32
# Far apart in the table, and odd, so that keys made with them do not meet for a long time.
_NEXT_SEED = 7919
_NEXT_PERIOD = 25033
_LAYERS = 3


def _scrambled() -> Row:
    """Return evenly spread values in no order. numpy's generators may change between versions."""
    bits = np.arange(1, _SIZE + 1, dtype=np.uint32)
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
_CURVE = _wandering(_CHANCE[: _SIZE // _SAMPLES_A_TURN])
_SLOPE = np.roll(_CURVE, -1) - _CURVE
_STARTS = (_CHANCE * _SIZE).astype(np.intp)


def chance(keys: Keys, seed: int = 0) -> Row:
    """Return a fixed value in 0..1 for each key; each seed gives other values."""
    return _CHANCE.take((keys + seed * _NEXT_SEED) & _MASK)


def wander(keys: Keys, turns: float) -> Row:
    """Return a value in 0..1 for each key, which heads somewhere new once a turn."""
    sample, part = divmod(turns * _SAMPLES_A_TURN % _SIZE, 1)
    at = (_STARTS.take(keys & _MASK) + int(sample)) & _MASK
    return _CURVE.take(at) + _SLOPE.take(at) * part


def cells(pixels: int, size: float, shift: float = 0) -> tuple[Keys, Row]:
    """Cut the strip into cells of `size` pixels, moved on by `shift` cells.

    Return each pixel's cell, and its place in that cell from 0 to 1.
    """
    first, part = divmod(-shift, 1)
    place = centers(pixels) * (1 / size) + part
    whole = np.floor(place)
    return whole.astype(np.intp) + (int(first) & _MASK), place - whole


def noise(pixels: int, size: float, turns: float, shift: float = 0, seed: int = 0) -> Row:
    """Return soft patches in 0..1, each about `size` pixels long, that wander and drift."""
    cell, place = cells(pixels, size, shift)
    first = int(cell[0])
    cell -= first
    first += seed * _NEXT_SEED
    knots = wander(np.arange(first, first + int(cell[-1]) + 2), turns)
    return _glide(knots.take(cell), knots[1:].take(cell), place)


def events(keys: Keys, time: float, period_s: float, density: float) -> tuple[Keys, Row]:
    """Give each key an event in a share of its periods, at an uneven pace.

    Return a key for each event, and its age: 0 to 1 while it lasts, and outside that otherwise.
    An event lasts two thirds of a period.
    """
    count, part = divmod(time / period_s, 1)
    clock = chance(keys, 6) + part
    ahead = np.floor(clock)
    event = keys + ahead.astype(np.intp) * _NEXT_PERIOD + (int(count) * _NEXT_PERIOD & _MASK)
    age = (clock - ahead) * 1.5 - chance(event, 1) * 0.5
    return event, age * (chance(event, 2) < density)


class Bursts(NamedTuple):
    """Events that each spread over a stretch of strip. Rows are overlapping layers."""

    offset: Row  # From the burst's middle. Its stretch reaches at least from -1 to 1.
    age: Row  # As `events` gives it.
    shade: Row  # Fixed for a burst, 0 to 1.


def bursts(pixels: int, size: int, time: float, period_s: float, density: float) -> Bursts:
    """Scatter events over stretches of `size` pixels, or of the whole strip if that is shorter."""
    stretch, offset = _stretches(pixels, size)
    event, age = events(np.arange(int(stretch[-1, -1]) + 1), time, period_s, density)
    middle = chance(event, 3) * 0.7 - 0.35
    return Bursts(offset - middle.take(stretch), age.take(stretch), chance(event, 4).take(stretch))


@lru_cache(CACHED_LENGTHS)
def _stretches(pixels: int, size: int) -> tuple[Keys, Row]:
    """Return each layer's stretch at each pixel, and the pixel's offset there, -1.35 to 1.35."""
    # The floor keeps a burst on a very short strip from slipping between pixels.
    size = min(size, max(pixels, size // 3))
    layer = np.arange(_LAYERS)[:, None]
    place = (centers(pixels) - pixels / 2) / size + 0.5 + layer / _LAYERS + pixels // size + 1
    whole = np.floor(place)
    stretch = (whole - whole.min()) * _LAYERS + layer
    return stretch.astype(np.intp), ((place - whole) * 2.7 - 1.35).astype(np.float32)
