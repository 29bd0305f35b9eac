"""Waves and drops."""

import numpy as np

from .effect import Pattern
from .noise import chance, noise
from .scatter import drops, splashes
from .shapes import clamp, distance, ease, hump, phase, spike, wave
from .view import View

# Each sheet of rain: its drops' spacing in pixels, drops a second, and brightness.
_SHEETS = ((37, 0.83, 0.8), (23, 0.61, 0.5), (17, 0.43, 0.3))
# A row for each pair of a fountain's jets: how far it throws, and how high.
_THROWS = np.array([[0.55], [1.05]], np.float32)
_HEIGHTS = np.array([[0.93], [0.48]], np.float32)


def ocean(view: View, time: float, intensity: float) -> Pattern:
    """Roll swells from end to end, with foam where they pile up."""
    size = min(max(view.length / 2.5, 8), 70) if view.thin else max(view.span * 0.7, 8)
    bend = noise(view, size * 0.9, time * 0.17)
    turns = (view.along + 0.5 * view.aside) * (1 / size) + bend * 0.7
    swell = wave(turns - phase(time, 5.3))
    backwash = noise(view, size / 5, time * 0.5, shift=time * -0.45, seed=1)
    height = (swell * swell * 0.6 + backwash * (0.2 + 0.25 * swell)) * (0.4 + 0.9 * intensity)
    return Pattern(height, 0.45 + 0.65 * height)


def rain(view: View, time: float, intensity: float) -> Pattern:
    """Run drops down to the first pixel or the bottom, the near ones faster and brighter."""
    wet = view.even(0)
    scale = min(max(view.length / 60, 0.3), 1) if view.thin else min(max(view.length / 30, 0.4), 1)
    density = (0.15 + 0.8 * intensity) * (1 if view.thin else 0.45)
    for seed, (spacing, rate_hz, brightness) in enumerate(_SHEETS):
        drop, place, _, _ = drops(view, 1, spacing * scale, time * -rate_hz, seed)
        falls = chance(drop, seed) < density
        head = 0.1 + 0.55 * chance(drop, seed + len(_SHEETS))
        wet = np.maximum(wet, spike(place - head, 0.08, 0.33) * falls * brightness)
    return Pattern(wet, 0.22 + wet)


def ripple(view: View, time: float, intensity: float) -> Pattern:
    """Spread rings from drops that fall on still water."""
    along, aside, age, _ = splashes(view, 72, time, 6, 0.35 + 0.65 * intensity)
    behind = clamp((age - distance(along, aside) * (1 if view.thin else 0.7)) * 1.9)
    rings = wave(behind * 2) * (1 - 0.75 * behind)
    height = (rings * ease(1.7 - 1.7 * age)).sum(axis=0)
    return Pattern(0.1 + height, 0.3 + 0.85 * height)


def fountain(view: View, time: float, intensity: float) -> Pattern:
    """Throw arcs of water from the middle to both sides."""
    flight = np.abs(view.endward) / _THROWS
    jets = ease(6 - 5 * flight)
    if not view.thin:
        top = _HEIGHTS * (view.breadth - 0.5)
        steep = top / _THROWS * (8 / view.length) * (1 - 2 * flight)
        off = (view.side - 4 * top * flight * (1 - flight)) / np.sqrt(1 + steep * steep)
        jets = jets * hump(off * (1 / max(view.span / 14, 1.3)))
    # All jets keep one beat, so that a pixel where they cross pulses no faster.
    surge = wave(flight * 0.9 + _THROWS * 0.4 - phase(time, 4))
    spray = (jets * (1 - surge * (1 - 0.6 * intensity))).sum(axis=0) * (0.5 if view.thin else 0.85)
    return Pattern(spray * 0.9, 0.2 + spray)


def bubbles(view: View, time: float, intensity: float) -> Pattern:
    """Wobble bubbles up through deep water."""
    size = 9 if view.thin else max(min(view.span / 2.6, view.length / 1.8, 14), 5.3)
    spacing = size * 1.6
    key, place, aside, width = drops(view, size, spacing, time / 4.2)
    radius = (0.24 + 0.18 * chance(key, 1)) * size
    along = (place - 0.34 - 0.32 * chance(key, 2)) * spacing
    sway = wave(chance(key, 3) + phase(time, 3.1)) - 0.5
    aside -= sway * np.maximum(width - 2 * radius - 1, 0)
    along, aside = along / radius, aside / radius
    out = distance(along, aside)
    ball = ease((1 - out) * radius + 0.6) * (chance(key) < 0.4 + 0.6 * intensity)
    # The light comes from above. A bright lower rim would make each bubble two flashes.
    rim = ease(out * 1.6 - 0.4) * (0.2 + 0.09 * along)
    glint = 0.6 * hump(distance(along - 0.7, aside * 0.8 + (0 if view.thin else 0.25)))
    shine = ball * (rim + glint)
    return Pattern(0.2 * ball + shine, 0.26 + 0.14 * view.place + shine)
