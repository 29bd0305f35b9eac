"""Things that burn."""

from .effect import Pattern
from .noise import noise
from .shapes import ease, places


def candle(pixels: int, time: float, intensity: float) -> Pattern:
    """Burn steadily, and gutter where a draught passes."""
    draught = ease(noise(pixels, 90, time * 0.45) * 1.8 - 0.5)
    flicker = noise(pixels, 26, time * 4.6, seed=1)
    sway = noise(pixels, 40, time * 1.3, seed=2)
    dip = (flicker * (0.2 + 0.6 * draught) + 0.25 * sway) * (0.15 + 0.7 * intensity)
    return Pattern(0.72 - 1.2 * dip, 1 - dip)


def fire(pixels: int, time: float, intensity: float) -> Pattern:
    """Send flames up from the first pixel."""
    size = max(pixels / 5, 3)
    tongues = noise(pixels, size, time * 1.3, shift=time * 2.3)
    licks = noise(pixels, size / 2.7, time * 1.9, shift=time * 4.3, seed=1)
    # Two pixels of slack keep a very short strip inside the flames.
    height = places(pixels) * (pixels / (pixels + 2) / (0.45 + 1.1 * intensity))
    heat = 0.55 - 1.1 * height + (0.65 * tongues + 0.35 * licks) * (0.5 + 0.35 * height)
    return Pattern(heat, heat * 2.6)


def embers(pixels: int, time: float, intensity: float) -> Pattern:
    """Glow like a bed of coals that the air stirs."""
    coals = noise(pixels, 2.7, time * 0.5)
    air = noise(pixels, 19, time * 0.33, shift=time * 0.11, seed=1)
    heat = coals * (0.25 + air) * (0.45 + 0.7 * intensity)
    return Pattern(heat * heat * 0.75 + 0.08, 0.2 + heat)


def lava(pixels: int, time: float, intensity: float) -> Pattern:
    """Let slow blobs meet and part, as in a lava lamp."""
    size = min(max(pixels / 8, 3), 40)
    rising = noise(pixels, size, time * 0.09, shift=time * 0.13)
    sinking = noise(pixels, size * 1.4, time * 0.07, shift=time * -0.08, seed=1)
    mass = rising + sinking + 0.45 * intensity - 1.2
    blob = ease(mass * 4 + 0.3)
    return Pattern(0.4 * blob + 0.7 * mass + 0.12, 0.4 + 0.6 * blob)
