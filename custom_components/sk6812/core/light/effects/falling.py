"""Things that fall through the air, and rise in it."""

import math
from functools import lru_cache

import numpy as np

from .effect import Pattern
from .noise import chance
from .scatter import drops
from .shapes import Row, clamp, distance, ease, hump, phase, spike, wave
from .view import CACHED_VIEWS, View

_METEOR_LANE = 3


def snow(view: View, time: float, intensity: float) -> Pattern:
    """Let flakes sway down a night sky, with fainter ones behind them."""
    density = 0.2 + 0.8 * intensity
    near = _flakes(view, 4, 13, time, density, seed=0)
    far = _flakes(view, 3, 7, time, density, seed=4)
    return Pattern(np.maximum(near * 1.5, far * 0.5), 0.2 + np.maximum(near, far * 0.22))


def _flakes(view: View, lane: float, spacing: float, time: float, density: float, seed: int) -> Row:
    key, place, aside, width = drops(view, lane, spacing, time / -4.4, seed)
    along = (place - 0.2 - 0.6 * chance(key, seed + 1)) * spacing
    sway = (wave(chance(key, seed + 2) + phase(time, 5.3)) - 0.5) * max(width - 2.2, 0)
    return clamp(1.25 - distance(along, aside - sway) * 0.95) * (chance(key, seed) < density)


def code_rain(view: View, time: float, intensity: float) -> Pattern:
    """Write columns of signs downward, which fade behind a bright cursor."""
    spacing = min(max(view.length * 1.6, 18), 44)
    key, place, _, _ = drops(view, 1, spacing, time / -4.3)
    behind = (place - 0.08 - 0.2 * chance(key, 1)) * spacing
    written = chance(key) < (0.7 + 0.3 * intensity if view.thin else 0.3 + 0.7 * intensity)
    cursor = spike(behind, 1, 1.8)
    sign = 0.45 + 0.55 * chance(key * 31 + view.keys, 2)
    trail = spike(behind, 1, spacing * (0.4 + 0.3 * intensity)) * sign
    return Pattern(0.22 + 0.78 * cursor, np.maximum(cursor * 1.2, trail * 0.9) * written)


def meteors(view: View, time: float, intensity: float) -> Pattern:
    """Streak shooting stars toward the first pixel, or down across a matrix."""
    sky = _slanted(view)
    spacing = min(max(sky.length * 0.8, 30), 70)
    key, place, aside, _ = drops(sky, _METEOR_LANE, spacing, time / -4)
    behind = place - 0.06 - 0.2 * chance(key, 1)
    glow = spike(behind, 1.5 / spacing, 0.25 + 0.3 * intensity) * hump(aside * 0.67)
    density = 0.7 + 0.3 * intensity if view.thin else 0.3 + 0.65 * intensity
    glow *= (0.75 + 0.35 * chance(key, 2)) * (chance(key) < density)
    dust = chance(key * 31 + view.keys, 3)
    return Pattern(glow * glow * 1.2, glow * (1.25 - 1.1 * dust * clamp(behind * 5)))


@lru_cache(CACHED_VIEWS)
def _slanted(view: View) -> View:
    """Return a matrix seen along its diagonals, each of which stays a crisp line of pixels."""
    if view.thin:
        return view
    side = view.side - view.along + math.ceil(view.length) + 0.5
    breadth = _METEOR_LANE * (int(side.max()) // _METEOR_LANE + 1)
    return View((view.along + view.side) * 0.7, side, view.span * 1.4, breadth)


def balloons(view: View, time: float, intensity: float) -> Pattern:
    """Float balloons of every colour upward on their strings."""
    size = 8 if view.thin else max(min(view.span / 2.9, view.length / 2, 14), 5)
    spacing = size * 2.3
    key, place, aside, width = drops(view, size, spacing, time / 5.5)
    radius = size * 0.4
    along = ((place - 0.55 - 0.2 * chance(key, 1)) * spacing) * (1 / radius)
    sway = (wave(chance(key, 2) + phase(time, 6.7)) - 0.5) * max(width - 2 * radius, 0)
    aside = (aside - sway) * (1 / radius)
    # An egg, with its narrow end down.
    out = distance(along * 0.82, aside * (1 - 0.14 * along))
    skin = ease((1 - out) * radius + 0.5) * (1.05 - 0.3 * distance(along - 0.4, aside * 0.7))
    string = hump(aside * radius * 0.8) * hump((along + 1.7) * 0.7) * 0.34
    level = np.maximum(skin, string) * (chance(key) < 0.3 + 0.7 * intensity)
    return Pattern(np.floor(chance(key, 3) * 5) * 0.2, level)
