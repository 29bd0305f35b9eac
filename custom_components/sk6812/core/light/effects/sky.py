"""Daylight, night lights and weather."""

import numpy as np

from .effect import Pattern
from .noise import chance, events, noise
from .shapes import clamp, distance, ease, hump, spike
from .view import View

_TWILIGHT_S = 60
"""How long the sun takes to rise or set."""

_ENDLESS = 1e6
"""The aspect of patches that reach from edge to edge."""


def sunrise(view: View, time: float, intensity: float) -> Pattern:
    """Grow from a faint glow to daylight, and stay there."""
    return _daylight(view, min(time / _TWILIGHT_S, 1), intensity)


def sunset(view: View, time: float, intensity: float) -> Pattern:
    """Sink from daylight to a faint glow, and stay there."""
    return _daylight(view, max(1 - time / _TWILIGHT_S, 0), intensity)


def twilight_over(time: float, _intensity: float) -> bool:
    """Say whether the sun has risen or set."""
    return time >= _TWILIGHT_S


def _daylight(view: View, sun: float, intensity: float) -> Pattern:
    """Spread light from the middle of the horizon, as the sun's height goes from 0 to 1."""
    if view.thin:
        lag = view.radius**2 * (0.9 * intensity)
    else:
        lag = distance(view.endward * 0.7, view.side * (1 / view.breadth)) * (2.2 * intensity)
    lag -= lag.min()  # No pixel need lie right in the middle.
    day = sun * (1 + lag) - lag
    return Pattern(day, 0.12 + day * (1.25 - 0.37 * day))


def aurora(view: View, time: float, intensity: float) -> Pattern:
    """Hang drifting curtains of light, with fine rays in them."""
    size = min(max(view.length / 4, 5), 45) if view.thin else max(view.span / 1.8, 7)
    curtain = noise(view, size, time * 0.21, shift=time * 0.14, aspect=_ENDLESS)
    rays = noise(view, size / 7, time * 0.7, shift=time * -0.55, seed=1, aspect=12)
    tint = noise(view, size * 1.7, time * 0.12, shift=time * -0.05, seed=2, aspect=_ENDLESS)
    glow = ease(curtain * 1.2 + 0.7 * intensity - 0.45)
    if view.thin:
        level = 0.25 + ease(glow * 1.6) * (0.42 + 0.36 * rays)
        return Pattern(glow * 0.6 + tint * 0.65 - 0.3, level)
    # A curtain is brightest at its hem, and fades upward through the palette.
    above = (view.edgeward + 0.95 - 0.5 * tint - 0.45 * (1 - curtain)) / (1 + 0.7 * glow + rays)
    sheet = spike(above, 0.16, 1) * (0.45 + 0.5 * glow + 0.35 * rays)
    return Pattern(spike(above - 0.05, 0.5, 0.62) * 0.9, 0.14 + sheet)


def clouds(view: View, time: float, intensity: float) -> Pattern:
    """Blow clouds across a bright sky."""
    size = min(max(view.length / 4, 5), 50) if view.thin else max(view.span / 2, 5)
    banks = noise(view, size, time * 0.06, shift=time * 0.22, aspect=0.55)
    wisps = noise(view, size / 3.3, time * 0.2, shift=time * 0.9, seed=1, aspect=0.7)
    cover = ease(banks * 1.3 + wisps * 0.55 + 0.8 * intensity - 0.9)
    if not view.thin:
        cover = ease(cover * 1.4 - 0.3)
    return Pattern(cover, 0.8 + 0.2 * cover)


def storm(view: View, time: float, intensity: float) -> Pattern:
    """Light dark clouds from behind, with a stroke and its echo. A matrix shows the bolt."""
    size = min(max(view.length / 8, 3), 20) if view.thin else max(view.span / 3, 3)
    cloud = noise(view, size, time * 0.4, shift=time * 0.5, aspect=0.6)
    # One strike at a time, and its echo waits 0.65 s: anything quicker would come near a strobe.
    strike, age = events(np.arange(1), time, 3.6, 0.15 + 0.8 * intensity)
    stroke = spike(age - 0.03, 0.03, 0.17) + spike(age - 0.3, 0.03, 0.4) * chance(strike, 3)
    away = view.place - chance(strike, 4)
    lit = hump(away * 1.3)
    if not view.thin:
        jags = np.cumsum(chance(np.arange(int(view.breadth) + 1) + strike, 5) - 0.5) * 2.4
        path = (jags - jags.mean()).take(view.side.astype(np.intp))
        # A fifth nearer the middle than the glow, so that a bolt at the edge is still seen.
        bolt = hump(((away * 0.8 + view.endward * 0.1) * view.length - path) / 1.5)
        lit = np.maximum(lit * (0.32 + 0.2 * view.edgeward), bolt * 1.3)
    flash = clamp(stroke * lit * (0.8 + 0.7 * cloud))
    return Pattern(0.25 * cloud + flash, 0.22 + 0.22 * cloud + 0.75 * flash)
