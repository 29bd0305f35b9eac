"""Daylight, night lights and weather."""

import numpy as np

from .effect import Pattern
from .noise import chance, events, noise
from .shapes import clamp, ease, from_middle, hump, places, spike

_TWILIGHT_S = 60
"""How long the sun takes to rise or set."""


def sunrise(pixels: int, time: float, intensity: float) -> Pattern:
    """Grow from a faint glow to daylight, and stay there."""
    return _daylight(pixels, min(time / _TWILIGHT_S, 1), intensity)


def sunset(pixels: int, time: float, intensity: float) -> Pattern:
    """Sink from daylight to a faint glow, and stay there."""
    return _daylight(pixels, max(1 - time / _TWILIGHT_S, 0), intensity)


def twilight_over(time: float, _intensity: float) -> bool:
    """Say whether the sun has risen or set."""
    return time >= _TWILIGHT_S


def _daylight(pixels: int, sun: float, intensity: float) -> Pattern:
    """Light the strip from its middle outward, as the sun's height goes from 0 to 1."""
    lag = from_middle(pixels) ** 2 * (0.9 * intensity)
    lag -= lag.min()  # With an even count, no pixel lies right in the middle.
    day = sun * (1 + lag) - lag
    return Pattern(day, 0.12 + day * (1.25 - 0.37 * day))


def aurora(pixels: int, time: float, intensity: float) -> Pattern:
    """Hang drifting curtains of light, with fine rays in them."""
    size = min(max(pixels / 4, 5), 45)
    curtain = noise(pixels, size, time * 0.21, shift=time * 0.14)
    rays = noise(pixels, size / 7, time * 0.7, shift=time * -0.55, seed=1)
    tint = noise(pixels, size * 1.7, time * 0.12, shift=time * -0.05, seed=2)
    glow = ease(curtain * 1.2 + 0.7 * intensity - 0.45)
    return Pattern(glow * 0.6 + tint * 0.65 - 0.3, 0.25 + ease(glow * 1.6) * (0.42 + 0.36 * rays))


def clouds(pixels: int, time: float, intensity: float) -> Pattern:
    """Blow clouds across a bright sky."""
    size = min(max(pixels / 4, 5), 50)
    banks = noise(pixels, size, time * 0.06, shift=time * 0.22)
    wisps = noise(pixels, size / 3.3, time * 0.2, shift=time * 0.9, seed=1)
    cover = ease(banks * 1.3 + wisps * 0.55 + 0.8 * intensity - 0.9)
    return Pattern(cover, 0.8 + 0.2 * cover)


def storm(pixels: int, time: float, intensity: float) -> Pattern:
    """Light dark clouds from behind, with a stroke and its echo."""
    cloud = noise(pixels, min(max(pixels / 8, 3), 20), time * 0.4, shift=time * 0.5)
    # One strike at a time, and its echo waits 0.65 s: anything quicker would come near a strobe.
    strike, age = events(np.arange(1), time, 3.6, 0.15 + 0.8 * intensity)
    stroke = spike(age - 0.03, 0.03, 0.17) + spike(age - 0.3, 0.03, 0.4) * chance(strike, 3)
    lit = hump((places(pixels) - chance(strike, 4)) * 1.3)
    flash = clamp(stroke * lit * (0.8 + 0.7 * cloud))
    return Pattern(0.25 * cloud + flash, 0.22 + 0.22 * cloud + 0.75 * flash)
