"""Shapes that travel along the strip."""

import math

import numpy as np

from .effect import Pattern
from .noise import cells, chance
from .shapes import ease, hump, phase, places, spike


def comet(pixels: int, time: float, intensity: float) -> Pattern:
    """Fly a bright head along the strip, with a tail that crumbles."""
    edge = _edge(pixels)
    tail = max(0.1 + 0.55 * intensity, edge * (1 + intensity))
    # The next head enters while the faint half of the tail is leaving.
    lap = 1 + edge + tail * 0.5
    behind = (phase(time, 4.5) * lap - places(pixels)) % lap - edge
    glow = spike(behind, edge, tail)
    dust = chance(np.arange(pixels))
    return Pattern(glow, glow * (1.1 - 0.9 * dust * (1 - glow)))


def scanner(pixels: int, time: float, intensity: float) -> Pattern:
    """Sweep a light from end to end and back, with an afterglow."""
    place = places(pixels)
    # Each pixel is passed twice a sweep, at these phases either side of the turn.
    passed = np.arccos(1 - 2 * place) * (1 / math.tau)
    now = phase(time, 5)
    rise, fall = _edge(pixels) * 0.5, 0.03 + 0.22 * intensity + _edge(pixels) * 0.3
    out, back = (spike((now + side + rise) % 1 - rise, rise, fall) for side in (-passed, passed))
    glow = np.maximum(out, back)
    return Pattern(glow, glow)


def chase(pixels: int, time: float, intensity: float) -> Pattern:
    """March evenly spaced lights along the strip."""
    light, place = cells(pixels, 10, time * 0.9)
    # Eight lights make a turn of the palette; the mask keeps their numbers exact in float32.
    shade = (light & 7).astype(np.float32) / 8
    return Pattern(shade, 1.3 * hump((place - 0.5) / (0.18 + 0.32 * intensity)))


def wipe(pixels: int, time: float, intensity: float) -> Pattern:
    """Fill the strip from its first pixel, then clear it the same way."""
    edge = _edge(pixels) + 0.6 * intensity**2
    front = phase(time, 8) * 2 * (1 + edge) - places(pixels)
    level = ease(np.minimum(front, 1 + 2 * edge - front) / edge)
    return Pattern(places(pixels) * 0.5 + phase(time, 37), level)


def _edge(pixels: int) -> float:
    """Return the share of the strip that an edge must span to glide instead of hopping."""
    return min(max(1.5 / pixels, 0.03), 0.4)
