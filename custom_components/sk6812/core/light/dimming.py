"""The brightness curve: gamma, with a foot on which dim colours keep their hue.

An LED has no light between dark and its first step, so under gamma alone a dim mixed colour is left
with only its strongest LED. Each pixel's curve therefore starts where its second LED gets a step.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import FULL, Planes
from ..layout.picture import Indices

_HIGHEST_FOOT = 4.9  # Steps. With the rise, 1% stays within 2% of full.
_RISE = 8.0  # Steps over the whole range, for each unit of gamma past 1: every 1% can be seen.
_MOST_LIFT = 5.0  # Of a colour's own light, so that a gradient still runs smoothly into black.
_FAINTEST = 0.5  # Steps. An effect's tail has to end somewhere, since a lit pixel stays lit.
_DARK = np.float32(1e-9)


class Curve(NamedTuple):
    """The share of its full light that a pixel gives at each brightness."""

    gamma: float
    foot: float
    rise: float

    def gain(self, level: float) -> float:
        """Return the share at a brightness above 0, up to 1."""
        return max(float(level**self.gamma), self.foot + self.rise * level)


def effect_curve(gamma: float) -> Curve:
    """Return the curve of a whole effect, which dims evenly so that it keeps its shape."""
    return Curve(gamma, _HIGHEST_FOOT / FULL, _RISE * (gamma - 1) / FULL)


@dataclass(frozen=True, eq=False)
class Glow:
    """A picture at full brightness, where one pixel may stand for all, and how it dims."""

    light: Planes
    feet: Planes  # As `Curve` has them, for each pixel.
    rises: Planes | float
    curve: Curve  # That of the brightest pixel,
    peak: float  # and its strongest LED's light.

    @classmethod
    def still(cls, light: Planes, gamma: float) -> "Glow":
        """Return a colour or a painting, each pixel of which dims as it would alone."""
        peaks, feet = _feet(light)
        feet = np.minimum(feet, np.maximum(1 / peaks, _MOST_LIFT))
        rises = _RISE * (gamma - 1) * (peaks / FULL) ** (1 / gamma) / peaks
        top = peaks.argmax()
        curve = Curve(gamma, float(feet[top]), float(rises[top]))
        return cls(light, feet, rises, curve, float(peaks[top]))

    @classmethod
    def moving(cls, light: Planes, gamma: float, top: float) -> "Glow":
        """Return a frame of an effect whose colours reach the level `top`, from 0 to 1."""
        curve = effect_curve(gamma)
        peaks, feet = _feet(light)
        lit = light * (peaks >= _FAINTEST * top**gamma)
        return cls(lit, np.maximum(feet, curve.foot), curve.rise, curve, FULL)

    def at(self, level: float, weight: float = 1, pixels: Indices | None = None) -> Planes:
        """Return a share of the light at a brightness above 0, of all pixels or of some."""
        light, least = self.light, self.feet + self.rises * level
        if pixels is not None:
            light, least = light.take(pixels, axis=1), least.take(pixels)
        gains: Planes = np.maximum(least, level**self.curve.gamma)
        return light * (gains * weight)


def _feet(light: Planes) -> tuple[Planes, Planes]:
    """Return each pixel's strongest light, and the share of it at which its curve starts."""
    red, green, blue = light[:3]
    higher = np.maximum(red, green)
    peaks = np.maximum(np.maximum(higher, blue), _DARK)
    second = np.maximum(np.minimum(red, green), np.minimum(higher, blue))
    if len(light) == 4:  # The white LED is a mixture in itself, so it may count as both.
        peaks, second = np.maximum(peaks, light[3]), np.maximum(second, light[3])
    share = second / peaks
    # A second LED too weak to reach a step is given up by degrees, down to the pure colour.
    steps = np.minimum(1 / np.maximum(share, 1 / _HIGHEST_FOOT), 1 + 40 * share)
    return peaks, steps / peaks
