"""Small points of light."""

import numpy as np

from .effect import Pattern
from .noise import bursts, cells, chance, events, wander
from .shapes import Row, clamp, ease, spike


def twinkle(pixels: int, time: float, intensity: float) -> Pattern:
    """Let single pixels brighten and fade over a low glow."""
    keys = np.arange(pixels)
    event, age = events(keys, time, 3, 0.08 + 0.8 * intensity)
    star = ease(spike(age - 0.3, 0.3, 0.7))
    # A star leaves and rejoins its pixel's own shade, so that the glow never jumps.
    rest = chance(keys, 5)
    return Pattern(rest + (chance(event, 3) - rest) * 0.3 * star, 0.25 + 0.75 * star)


def fairy_lights(pixels: int, time: float, intensity: float) -> Pattern:
    """Make every third pixel a bulb of its own colour, which slowly swells and dims."""
    bulb, place = cells(pixels, 3)
    dip = ease(wander(bulb, time * 0.7)) * (0.15 + 0.85 * intensity)
    return Pattern(bulb.astype(np.float32) * 0.2, (1 - dip) * (place < 1 / 3))


def fireflies(pixels: int, time: float, intensity: float) -> Pattern:
    """Let a few lights appear in the dark, roam and go out."""
    offset, age, shade = bursts(pixels, 36, time, 6.5, 0.2 + 0.8 * intensity)
    path = np.sin(age * 4.5 + shade * 40) * 0.45
    # A short strip has shorter stretches, so a fly covers more of its own.
    width = min(max(6.5 / pixels, 0.18), 0.5)
    glow = spike((offset - path) * (1 / width), 1, 1) * spike(age - 0.4, 0.4, 0.6) * 1.7
    return _mixed(0.55 + 0.45 * shade, glow)


def fireworks(pixels: int, time: float, intensity: float) -> Pattern:
    """Burst shells that fly apart and die away spark by spark."""
    offset, age, shade = bursts(pixels, 90, time, 4.2, 0.2 + 0.8 * intensity)
    left = 1 - clamp(age)
    reach = 1 - left * left * left
    shell = spike(reach - np.abs(offset) - 0.1, 0.1, 0.9)
    life = 1.15 * left - chance(np.arange(pixels)) * (1 - left) * 0.7
    return _mixed(shade, 1.4 * shell * clamp(life * 1.5) * clamp(np.minimum(age * 20, left * 8)))


def _mixed(shades: Row, levels: Row) -> Pattern:
    """Add layers up; where they overlap, the brighter has more say in the shade."""
    level = levels.sum(axis=0)
    return Pattern((shades * levels).sum(axis=0) / (level + 1e-6), level)
