"""Colours of commands and looks as levels for a strip's own LEDs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from ..arrays import Planes
from ..interface.state import Look


class Gamut(Protocol):
    """What the lights need to know of a strip's LEDs. Levels run from 0 to 1, before gamma."""

    colors: int
    gamma: float

    def light(self, levels: Planes) -> Planes:
        """Turn RGB or RGBW into the light of the LEDs that the strip has, from 0 to FULL."""

    def levels(self, light: Planes) -> Planes:
        """Turn such light back into levels."""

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


def shown(look: Look, gamut: Gamut) -> Look:
    """Return the look with a colour that the strip has the LEDs for."""
    if look.rgbw and gamut.colors == 3:
        rgb = np.rint(solid(look, gamut)[:, 0] * 255).astype(int).tolist()
        return replace(look, rgb=rgb, rgbw=None)
    return look
