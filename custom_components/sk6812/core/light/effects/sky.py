"""Daylight, night lights and weather."""

from .effect import Pattern
from .noise import bursts, noise
from .shapes import clamp, ease, from_middle, hump, spike

TWILIGHT_S = 60
"""How long the sun takes to rise or set."""


def sunrise(pixels: int, time: float, intensity: float) -> Pattern:
    """Grow from a faint glow to daylight, and stay there."""
    return _daylight(pixels, min(time / TWILIGHT_S, 1), intensity)


def sunset(pixels: int, time: float, intensity: float) -> Pattern:
    """Sink from daylight to a faint glow, and stay there."""
    return _daylight(pixels, max(1 - time / TWILIGHT_S, 0), intensity)


def _daylight(pixels: int, sun: float, intensity: float) -> Pattern:
    """Light the strip from its middle outward, as the sun's height goes from 0 to 1."""
    lag = from_middle(pixels) ** 2 * (0.9 * intensity)
    day = sun * (1 + lag) - lag
    return Pattern(day, 0.12 + day * (1.25 - 0.37 * day))


def aurora(pixels: int, time: float, intensity: float) -> Pattern:
    """Hang drifting curtains of light, with fine rays in them."""
    size = min(max(pixels / 4, 5), 45)
    curtain = noise(pixels, size, time * 0.21, shift=time * 0.14)
    rays = noise(pixels, size / 7, time * 0.7, shift=time * -0.55, seed=1)
    tint = noise(pixels, size * 1.7, time * 0.12, shift=time * -0.05, seed=2)
    glow = ease(curtain * 1.2 + 0.7 * intensity - 0.45)
    return Pattern(glow * 0.55 + tint * 0.6 - 0.12, 0.14 + glow * (0.55 + 0.4 * rays))


def clouds(pixels: int, time: float, intensity: float) -> Pattern:
    """Blow clouds across a bright sky."""
    size = min(max(pixels / 4, 5), 50)
    banks = noise(pixels, size, time * 0.06, shift=time * 0.22)
    wisps = noise(pixels, size / 3.3, time * 0.2, shift=time * 0.9, seed=1)
    cover = ease(banks * 1.5 + wisps * 0.6 + 1.2 * intensity - 1.25)
    return Pattern(cover, 0.8 + 0.2 * cover)


def storm(pixels: int, time: float, intensity: float) -> Pattern:
    """Light dark clouds from behind, with a stroke and its echo."""
    cloud = noise(pixels, min(max(pixels / 8, 3), 20), time * 0.4, shift=time * 0.5)
    offset, age, power = bursts(pixels, 400, time, 3.6, 0.1 + 0.6 * intensity)
    # Strokes are 0.6 s apart or more, which keeps them well short of a strobe.
    stroke = spike(age - 0.03, 0.03, 0.17) + spike(age - 0.3, 0.03, 0.4) * power
    flash = clamp((stroke * hump(offset)).sum(axis=0) * (0.8 + 0.7 * cloud))
    return Pattern(0.25 * cloud + flash, 0.14 + 0.2 * cloud + 0.8 * flash)
