"""Colour and pulse over every pixel."""

import numpy as np

from .effect import Pattern
from .shapes import distance, ease, fraction, phase, spike, swing, wave
from .view import View


def rainbow(view: View, time: float, intensity: float) -> Pattern:
    """Slide the whole palette from end to end."""
    repeats = 4 ** (2 * intensity - 1)
    return Pattern((1 - view.slant) * repeats + phase(time, 9), view.even(1))


def color_loop(view: View, time: float, intensity: float) -> Pattern:
    """Take every pixel through the palette, resting on six of its colours."""
    step, part = divmod(phase(time, 36) * 6, 1)
    change = ease(view.even((part - 0.5) / (1 - 0.85 * intensity) + 0.5))
    return Pattern((step + change) / 6, view.even(1))


def gradient(view: View, time: float, intensity: float) -> Pattern:
    """Lay the palette from end to end, and let it sway."""
    place = view.place
    sway = (2 * swing(time + 5, 20) - 1) * intensity
    tilt = (2 * swing(time + 7, 28) - 1) * intensity * view.edgeward
    return Pattern(place + place * (1 - place) * (sway + tilt), view.even(1))


def plasma(view: View, time: float, intensity: float) -> Pattern:
    """Fold the palette with waves that run through each other."""
    size = min(max(view.length, 40), 160) if view.thin else max(view.span * 2.3, 24)
    turns, aside = view.along * (1 / size), view.aside * (1 / size)
    bend = wave(turns * 0.7 + aside * 1.4 + phase(time, 17))
    crossing = turns if view.thin else aside + 0.25 * wave(turns * 1.1 - phase(time, 23))
    field = wave(turns * 1.3 + bend * 0.6 - phase(time, 11))
    field += wave(crossing * 2.1 + phase(time, 7.3))
    return Pattern(field * (0.12 + 0.55 * intensity) + phase(time, 29), 0.7 + 0.3 * wave(field))


def breathe(view: View, time: float, intensity: float) -> Pattern:
    """Dim and swell at the pace of calm breathing."""
    part = phase(time, 5.5)
    # Skewed so that breathing out takes longer than breathing in.
    emptied = swing(part - 0.07 * swing(part, 1), 1)
    level = 1 - emptied * (0.3 + 0.6 * intensity)
    return Pattern(view.even(phase(time, 55)), view.even(level))


def heartbeat(view: View, time: float, intensity: float) -> Pattern:
    """Send a double beat out from the middle, 50 times a minute. A matrix shows a heart."""
    part = fraction(phase(time, 1.2) - 0.12 * view.radius)
    beat = ease(spike(part - 0.09, 0.09, 0.2)) + 0.7 * ease(spike(part - 0.37, 0.09, 0.36))
    level = 1 - (1 - beat) * (0.35 + 0.6 * intensity)
    if not view.thin:
        size = min(view.length, view.breadth) / 2
        across = np.abs(view.along - view.length / 2)
        # A circle whose halves are sheared upward.
        out = distance(across * 0.8, view.aside * 1.2 - 0.75 * across + 0.28 * size)
        level = level * (0.3 + 0.7 * ease(size * (0.74 + 0.1 * beat) - out + 0.5))
    return Pattern(0.8 * (1 - view.radius), level)
