"""Waves and drops."""

import numpy as np

from .effect import Pattern
from .noise import bursts, cells, chance, noise
from .shapes import centers, clamp, ease, even, phase, spike, wave

# Each sheet of rain: its drops' spacing in pixels, drops a second, and brightness.
_SHEETS = ((37, 0.83, 0.8), (23, 0.61, 0.5), (17, 0.43, 0.3))


def ocean(pixels: int, time: float, intensity: float) -> Pattern:
    """Roll swells along the strip, with foam where they pile up."""
    size = min(max(pixels / 2.5, 8), 70)
    bend = noise(pixels, size * 0.9, time * 0.17)
    turns = centers(pixels) * (1 / size) + bend * 0.7
    swell = wave(turns - phase(time, 5.3))
    backwash = noise(pixels, size / 5, time * 0.5, shift=time * -0.45, seed=1)
    height = (swell * swell * 0.6 + backwash * (0.2 + 0.25 * swell)) * (0.4 + 0.9 * intensity)
    return Pattern(height, 0.45 + 0.65 * height)


def rain(pixels: int, time: float, intensity: float) -> Pattern:
    """Run drops down to the first pixel, the near ones faster and brighter."""
    wet = even(pixels, 0)
    scale = min(max(pixels / 60, 0.3), 1)
    for seed, (spacing, rate_hz, brightness) in enumerate(_SHEETS):
        drop, place = cells(pixels, spacing * scale, time * -rate_hz)
        falls = chance(drop, seed) < 0.15 + 0.8 * intensity
        head = 0.1 + 0.55 * chance(drop, seed + len(_SHEETS))
        wet = np.maximum(wet, spike(place - head, 0.08, 0.33) * falls * brightness)
    return Pattern(wet, 0.22 + wet)


def ripple(pixels: int, time: float, intensity: float) -> Pattern:
    """Spread rings from drops that fall on still water."""
    offset, age, _ = bursts(pixels, 72, time, 6, 0.35 + 0.65 * intensity)
    behind = clamp((age - np.abs(offset)) * 1.9)
    rings = wave(behind * 2) * (1 - 0.75 * behind)
    height = (rings * ease(1.7 - 1.7 * age)).sum(axis=0)
    return Pattern(0.1 + height, 0.3 + 0.85 * height)
