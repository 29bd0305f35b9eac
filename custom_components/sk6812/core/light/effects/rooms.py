"""Quiet light for coves, stairs and furniture."""

import numpy as np

from .effect import Pattern
from .noise import noise
from .shapes import ease, phase, wave
from .view import View

_CURTAIN_S = 3
_STEP_S = 0.3


def blend(view: View, time: float, intensity: float) -> Pattern:
    """Let the two ends of the palette slowly change places."""
    turns = view.slant * (0.1 + 0.8 * intensity) - phase(time, 30)
    return Pattern(wave(turns), view.even(1))


def curtain(view: View, time: float, intensity: float) -> Pattern:
    """Open from the middle to both ends, and stay lit."""
    edge = min(3 / view.length, 1) + 0.8 * intensity**2
    opened = min(time / _CURTAIN_S, 1) * (1.001 + edge)
    out = np.abs(view.endward)
    return Pattern(1 - out, ease((opened - out) / edge))


def curtain_open(time: float, _intensity: float) -> bool:
    """Say whether the curtain has opened."""
    return time >= _CURTAIN_S


def stairs(view: View, time: float, intensity: float) -> Pattern:
    """Light equal steps one after another, from the first pixel or the bottom, and stay lit."""
    steps = _steps(intensity)
    step = np.floor(view.place * steps)
    climbed = min(time / _STEP_S, steps + 1)
    return Pattern(step / (steps - 1), ease((climbed - step) / 2))


def stairs_climbed(time: float, intensity: float) -> bool:
    """Say whether the last step is lit."""
    return time / _STEP_S >= _steps(intensity) + 1


def _steps(intensity: float) -> int:
    """Return a step for every 4% of intensity."""
    return max(round(intensity * 25), 2)


def shimmer(view: View, time: float, intensity: float) -> Pattern:
    """Let bright veins wander through steady light, as sun off water does on a ceiling."""
    size = 11 if view.thin else max(view.span / 2.6, 5)
    one = noise(view, size, time * 0.06, shift=time * 0.09)
    other = noise(view, size * 1.4, time * 0.05, shift=time * -0.07, seed=1)
    vein = ease(1 - np.abs(one - other) * 4)
    return Pattern(0.25 + 0.6 * vein, 1 - (1 - vein) * (0.2 + 0.55 * intensity))
