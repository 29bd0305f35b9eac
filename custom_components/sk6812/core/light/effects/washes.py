"""Colour and pulse over the whole strip."""

from .effect import Pattern
from .shapes import centers, ease, even, from_middle, phase, places, spike, swing, wave


def rainbow(pixels: int, time: float, intensity: float) -> Pattern:
    """Slide the whole palette along the strip."""
    repeats = 4 ** (2 * intensity - 1)
    return Pattern((1 - places(pixels)) * repeats + phase(time, 9), even(pixels, 1))


def color_loop(pixels: int, time: float, intensity: float) -> Pattern:
    """Take the whole strip through the palette, resting on six of its colours."""
    step, part = divmod(phase(time, 36) * 6, 1)
    change = ease(even(pixels, (part - 0.5) / (1 - 0.85 * intensity) + 0.5))
    return Pattern((step + change) / 6, even(pixels, 1))


def gradient(pixels: int, time: float, intensity: float) -> Pattern:
    """Lay the palette from end to end, and let it sway."""
    place = places(pixels)
    sway = (2 * swing(time + 5, 20) - 1) * intensity
    return Pattern(place + place * (1 - place) * sway, even(pixels, 1))


def plasma(pixels: int, time: float, intensity: float) -> Pattern:
    """Fold the palette with waves that run through each other."""
    turns = centers(pixels) * (1 / min(max(pixels, 40), 160))
    bend = wave(turns * 0.7 + phase(time, 17))
    field = wave(turns * 1.3 + bend * 0.6 - phase(time, 11)) + wave(turns * 2.1 + phase(time, 7.3))
    return Pattern(field * (0.12 + 0.55 * intensity) + phase(time, 29), 0.7 + 0.3 * wave(field))


def breathe(pixels: int, time: float, intensity: float) -> Pattern:
    """Dim and swell at the pace of calm breathing."""
    part = phase(time, 5.5)
    # Skewed so that breathing out takes longer than breathing in.
    emptied = swing(part - 0.07 * swing(part, 1), 1)
    level = 1 - emptied * (0.3 + 0.6 * intensity)
    return Pattern(even(pixels, phase(time, 55)), even(pixels, level))


def heartbeat(pixels: int, time: float, intensity: float) -> Pattern:
    """Send a double beat out from the middle, 50 times a minute."""
    distance = from_middle(pixels)
    part = (phase(time, 1.2) - 0.12 * distance) % 1
    beat = ease(spike(part - 0.09, 0.09, 0.2)) + 0.7 * ease(spike(part - 0.37, 0.09, 0.36))
    return Pattern(0.8 * (1 - distance), 1 - (1 - beat) * (0.35 + 0.6 * intensity))
