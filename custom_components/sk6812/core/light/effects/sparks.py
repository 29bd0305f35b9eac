"""Small points of light."""

import math

import numpy as np

from .effect import Pattern, mixed
from .noise import chance, events, wander
from .scatter import bursts, splashes
from .shapes import Row, clamp, distance, ease, spike, wave
from .view import View


def twinkle(view: View, time: float, intensity: float) -> Pattern:
    """Let single pixels brighten and fade over a low glow."""
    event, age = events(view.keys, time, 3, 0.08 + 0.8 * intensity)
    star = ease(spike(age - 0.3, 0.3, 0.7))
    # A star leaves and rejoins its pixel's own shade, so that the glow never jumps.
    rest = chance(view.keys, 5)
    return Pattern(rest + (chance(event, 3) - rest) * 0.3 * star, 0.25 + 0.75 * star)


def fairy_lights(view: View, time: float, intensity: float) -> Pattern:
    """Make every third pixel a bulb of its own colour, which slowly swells and dims."""
    bulb, gap = np.divmod(view.keys, 3)
    color = bulb
    if not view.thin and len(bulb) == view.length * view.breadth:
        # On a full grid those would line up in stripes, so bulbs lie a knight's move apart.
        gap = (view.along + 2 * view.side - 1.5).astype(np.intp) % 5
        color = (chance(bulb) * 5).astype(np.intp)
    dip = ease(wander(bulb, time * 0.7)) * (0.15 + 0.85 * intensity)
    return Pattern(color.astype(np.float32) * 0.2, (1 - dip) * (gap == 0))


def fireflies(view: View, time: float, intensity: float) -> Pattern:
    """Let a few lights appear in the dark, roam and go out."""
    size = 36 if view.thin else 9
    along, aside, age, shade = bursts(view, size, time, 6.5, 0.2 + 0.8 * intensity)
    along -= np.sin(age * 4.5 + shade * 40) * 0.45
    if view.thin:
        # A short strip has shorter patches, so a fly covers more of its own.
        away: Row = along * (1 / min(max(6.5 / view.length, 0.18), 0.5))
    else:
        away = distance(along, aside - np.sin(age * 3.1 + shade * 90) * 0.45) * 2.2
    glow = spike(away, 1, 1) * spike(age - 0.4, 0.4, 0.6) * 1.7
    return mixed(0.55 + 0.45 * shade, glow)


def fireworks(view: View, time: float, intensity: float) -> Pattern:
    """Burst shells that fly apart and die away spark by spark."""
    period_s, density = (4.2, 0.2 + 0.8 * intensity) if view.thin else (5.5, 0.5 + 0.5 * intensity)
    along, aside, age, shade = splashes(view, 90, time, period_s, density)
    left = 1 - clamp(age)
    reach = 1 - left * left * left
    out = distance(along, aside)
    shell = spike(reach - out - 0.1, 0.1, 0.9)
    life = 1.15 * left - chance(view.keys) * (1 - left) * 0.7
    sparks = 1.4 * shell * clamp(life * 1.5) * clamp(np.minimum(age * 20, left * 8))
    if view.thin:
        return mixed(shade, sparks)
    # A full disc would be a blot: the shell parts into rays as it grows.
    rays = wave(np.arctan2(aside, along) * (11 / math.tau) + shade * 9)
    sparks *= 1.2 * (1 - (1 - rays * rays) * ease(out * 3))
    # Shells overlap far more here, and keep their colours only if the brightest has the say.
    return Pattern(mixed(shade, np.square(np.square(3 * sparks))).shade, sparks.max(axis=0))
