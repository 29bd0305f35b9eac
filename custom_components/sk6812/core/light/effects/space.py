"""Stars."""

import math
from functools import lru_cache

import numpy as np

from .effect import Pattern
from .noise import chance
from .scatter import drops
from .shapes import Row, clamp, fraction, hump, phase, wave
from .view import CACHED_VIEWS, View


def galaxy(view: View, time: float, intensity: float) -> Pattern:
    """Turn two spiral arms around a bright core."""
    radius = view.radius
    twist = (0.7 + 1.8 * intensity) * np.sqrt(radius) * (2 if view.thin else 1.2)
    arms = wave(2 * view.angle + twist - phase(time, 6))
    core = hump(radius * 2.2) * (0.7 + 0.3 * arms)
    dust = 0.75 + 0.4 * chance(view.keys)
    glow = arms * arms * dust * clamp(1.25 - 0.65 * radius)
    return Pattern(core + (0.7 - 0.45 * radius) * arms * (1 - core), 0.12 + glow + core)


def starfield(view: View, time: float, intensity: float) -> Pattern:
    """Fly through stars, which leave the middle ever faster and brighter."""
    rays, pixels_a_ray, pixels_a_cell = _rays(view)
    key, place, aside, _ = drops(rays, 1, 1, time / 4.2)
    ahead = (place - 0.5 - 0.25 * chance(key, 1)) * pixels_a_cell
    streak = np.minimum(
        1.1 + (0.1 + 0.3 * intensity) * view.radius * pixels_a_cell, 0.49 * pixels_a_cell
    )
    front = np.minimum(1.1, 0.24 * pixels_a_cell)
    star = clamp(1 + np.minimum(ahead / streak, -ahead / front)) * hump(aside * pixels_a_ray * 0.75)
    star *= chance(key) < (0.7 + 0.3 * intensity if view.thin else 0.3 + 0.6 * intensity)
    # On a very short strip the middle is all that there is, and must be lit.
    nearness = 0.1 + 1 / view.length + 1.7 * view.radius
    return Pattern(0.35 + 0.65 * chance(key, 2), star * nearness)


@lru_cache(CACHED_VIEWS)
def _rays(view: View) -> tuple[View, Row, Row]:
    """Return a view with a lane for each ray from the middle, and its scale at each pixel."""
    count = 2 if view.thin else 2 * round(min(view.span, 40) * 0.8)
    cells = max(view.length / 30, 1) if view.thin else 0.9
    depth = np.sqrt(view.radius + 0.02)
    side = np.minimum(fraction(view.angle + 0.5 / count), 0.9999) * count
    half = (view.length if view.thin else view.span) / 2
    rays = View(depth * cells, side, cells, count)
    return rays, view.radius * (half * math.tau / count), depth * (2 * half / cells)
