"""Things that burn."""

from .effect import Pattern
from .noise import noise
from .shapes import distance, ease
from .view import View


def candle(view: View, time: float, intensity: float) -> Pattern:
    """Burn steadily, and gutter where a draught passes. A matrix shows the flame in its glow."""
    draught = ease(noise(view, 90, time * 0.45) * 1.8 - 0.5)
    flicker = noise(view, 26, time * 4.6, seed=1)
    sway = noise(view, 40, time * 1.3, seed=2)
    dip = (flicker * (0.2 + 0.6 * draught) + 0.25 * sway) * (0.15 + 0.7 * intensity)
    if view.thin:
        return Pattern(0.72 - 1.2 * dip, 1 - dip)
    height = view.place * (1 + 0.6 * dip)
    lean = (sway - 0.5) * height * height * (0.3 + 0.6 * intensity)
    aside = view.aside * (1 / min(view.length, view.breadth * 1.6)) - lean
    # An ellipse that narrows toward its top.
    out = distance(aside * (3 + 6 * height * height), (height - 0.5) * 2)
    flame = ease(2.6 - 2.4 * out)
    glow = 0.62 / (1 + 0.22 * out)
    return Pattern(
        flame * (1.25 - 0.6 * out - dip), (glow + (1.1 - glow) * flame) * (1 - 0.7 * dip)
    )


def fire(view: View, time: float, intensity: float) -> Pattern:
    """Send flames up from the first pixel, or from the bottom."""
    size = max(view.length / 5, 3) if view.thin else max(view.length / 2, 6)
    tongues = noise(view, size, time * 1.3, shift=time * 2.3, aspect=0.36)
    licks = noise(view, size / 2.7, time * 1.9, shift=time * 4.3, seed=1, aspect=0.7)
    # Two pixels of slack keep a very short strip inside the flames.
    height = view.place * (view.length / (view.length + 2) / (0.45 + 1.1 * intensity))
    heat = 0.55 - 1.1 * height + (0.65 * tongues + 0.35 * licks) * (0.5 + 0.35 * height)
    if not view.thin:
        heat += (tongues - 0.75) * 0.75 * view.place  # Parts the flames, which blur side by side.
    return Pattern(heat, heat * 2.6)


def embers(view: View, time: float, intensity: float) -> Pattern:
    """Glow like a bed of coals that the air stirs."""
    coals = noise(view, 2.7 if view.thin else 2, time * 0.5)
    air = noise(view, 19 if view.thin else 9, time * 0.33, shift=time * 0.11, seed=1)
    heat = coals * (0.25 + air) * (0.45 + 0.7 * intensity)
    return Pattern(heat * heat * 0.75 + 0.08, 0.2 + heat)


def lava(view: View, time: float, intensity: float) -> Pattern:
    """Let slow blobs meet and part, as in a lava lamp."""
    size = min(max(view.length / 8, 3), 40) if view.thin else max(view.span / 3.5, 3)
    rising = noise(view, size, time * 0.09, shift=time * 0.13)
    sinking = noise(view, size * 1.4, time * 0.07, shift=time * -0.08, seed=1)
    mass = rising + sinking + 0.45 * intensity - 1.2
    blob = ease(mass * 4 + 0.3)
    return Pattern(0.4 * blob + 0.7 * mass + 0.12, 0.4 + 0.6 * blob)
