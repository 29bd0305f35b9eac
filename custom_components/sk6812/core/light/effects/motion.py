"""Shapes that travel from end to end."""

import math

import numpy as np

from .effect import Pattern
from .noise import cells, chance
from .shapes import ease, fraction, hump, phase, spike, wave
from .view import View


def comet(view: View, time: float, intensity: float) -> Pattern:
    """Fly a bright head from end to end, with a tail that crumbles."""
    edge = _edge(view)
    tail = max(0.1 + 0.55 * intensity, edge * (1 + intensity))
    # The next head enters while the faint half of the tail is leaving.
    lap = 1 + edge + tail * 0.5
    behind = fraction(phase(time, 4.5) - view.place * (1 / lap)) * lap - edge
    # On a matrix it weaves, and its sides trail so that the head is round.
    off = view.edgeward - (0 if view.thin else wave(view.place * 0.7 + phase(time, 19)) - 0.5)
    off = off * off * min(view.breadth / 3, 2) ** 2
    glow = spike(behind - 0.2 * off, edge, tail)
    glow *= ease(1.1 - off / (0.15 + 0.85 * glow))
    dust = chance(view.keys)
    return Pattern(glow, glow * (1.1 - 0.9 * dust * (1 - glow)))


def scanner(view: View, time: float, intensity: float) -> Pattern:
    """Sweep a light from end to end and back, with an afterglow."""
    # Each pixel is passed twice a sweep, at these phases either side of the turn.
    passed = np.arccos(1 - 2 * view.place) * (1 / math.tau)
    rise, fall = _edge(view) * 0.5, 0.03 + 0.22 * intensity + _edge(view) * 0.3
    now = phase(time, 5) + rise
    out, back = (spike(fraction(now + side) - rise, rise, fall) for side in (-passed, passed))
    glow = np.maximum(out, back)
    return Pattern(glow, glow)


def chase(view: View, time: float, intensity: float) -> Pattern:
    """March evenly spaced lights along a strip, or arrows over a matrix."""
    light, place = cells(view.along + 0.7 * np.abs(view.aside), 10, time * 0.9)
    # Eight lights make a turn of the palette; the mask keeps their numbers exact in float32.
    shade = (light & 7).astype(np.float32) / 8
    return Pattern(shade, 1.3 * hump((place - 0.5) / (0.18 + 0.32 * intensity)))


def wipe(view: View, time: float, intensity: float) -> Pattern:
    """Fill from the first pixel to the last, then clear the same way."""
    edge = _edge(view) + 0.6 * intensity**2
    front = phase(time, 8) * 2 * (1 + edge) - view.slant
    level = ease(np.minimum(front, 1 + 2 * edge - front) / edge)
    return Pattern(view.slant * 0.5 + phase(time, 37), level)


def _edge(view: View) -> float:
    """Return the share of the length that an edge must span to glide instead of hopping."""
    return min(max(1.5 / view.length, 0.03), 0.4)
