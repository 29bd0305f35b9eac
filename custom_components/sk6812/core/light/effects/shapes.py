"""The curves that effects bend places and times with.

Time stays a Python float until it is reduced to a phase: after a week, float32 could no longer
tell one frame from the next.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Row: TypeAlias = NDArray[np.floating[Any]]
"""A float32 a pixel, typed as loosely as `Planes` and for the same reason."""

_ZERO, _ONE = np.float32(0), np.float32(1)


def fraction(values: Row) -> Row:
    """Return `values % 1`, at a fraction of its cost."""
    part: Row = values - np.floor(values)
    return part


def distance(one: Row, other: Row) -> Row:
    """Return `np.hypot`, at a fraction of its cost."""
    length: Row = np.sqrt(one * one + other * other)
    return length


def clamp(values: Row) -> Row:
    """Hold values within 0..1, at less cost than `np.clip`."""
    held: Row = np.minimum(np.maximum(values, _ZERO), _ONE)
    return held


def ease(values: Row) -> Row:
    """Rise from 0 at 0 to 1 at 1, gently at both ends."""
    held = clamp(values)
    return held * held * (3 - 2 * held)


def hump(values: Row) -> Row:
    """Be 1 at 0, and fall gently to nothing at -1 and 1."""
    return ease(1 - np.abs(values))


def spike(values: Row, rise: float, fall: float) -> Row:
    """Climb from nothing at `-rise` to 1 at 0, then drop to nothing at `fall`."""
    return clamp(1 + np.minimum(values * (1 / rise), values * (-1 / fall)))


def wave(turns: Row) -> Row:
    """Go from 0 to 1 and back once a turn."""
    cosine: Row = np.cos(turns * math.tau)
    return 0.5 - 0.5 * cosine


def phase(time: float, period_s: float) -> float:
    """Return how far the present period has run, 0 to 1."""
    return time / period_s % 1


def swing(time: float, period_s: float) -> float:
    """Go from 0 to 1 and back once a period."""
    return 0.5 - 0.5 * math.cos(phase(time, period_s) * math.tau)
