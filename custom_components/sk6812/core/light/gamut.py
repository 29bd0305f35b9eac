"""Colours of commands and looks as levels for a strip's own LEDs."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ..arrays import Planes
from ..interface.state import Look


class Gamut(Protocol):
    """What the lights need to know of a strip's LEDs. Levels run from 0 to 1, before gamma."""

    colors: int

    def native(self, levels: Planes) -> Planes:
        """Turn RGB or RGBW into the colours that the strip has."""

    def temperature(self, kelvin: int) -> Planes:
        """Return one RGB pixel of this colour temperature."""


def levels_of(colors: Sequence[Sequence[int]], gamut: Gamut) -> Planes:
    """Return a pixel for each colour; RGB and RGBW may be mixed."""
    given = np.array([(*color, -1)[:4] for color in colors], np.float32).T / 255
    from_rgbw = gamut.native(np.maximum(given, 0))
    return np.where(given[3] < 0, gamut.native(given[:3]), from_rgbw)


def solid(look: Look, gamut: Gamut) -> Planes:
    """Return one pixel of a look's colour, at full brightness."""
    if look.kelvin:
        return gamut.native(gamut.temperature(look.kelvin))
    return gamut.native(np.array(look.rgbw or look.rgb, np.float32)[:, None] / 255)


def effect_color(look: Look, gamut: Gamut) -> tuple[float, float, float]:
    """Return a look's colour as the RGB that effects take."""
    if look.kelvin:
        red, green, blue = gamut.temperature(look.kelvin)[:, 0].tolist()
        return red, green, blue
    red, green, blue, white = (level / 255 for level in (*(look.rgbw or look.rgb or ()), 0)[:4])
    return min(red + white, 1), min(green + white, 1), min(blue + white, 1)
