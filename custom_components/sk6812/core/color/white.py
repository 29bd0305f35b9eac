"""Colour temperature, and the white LED's share of a colour. All in linear light."""

from functools import lru_cache

import numpy as np

from ..arrays import Planes
from ..settings.strip import MAX_KELVIN

_XYZ_TO_SRGB = np.array(
    [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]]
)


def _black_body(t: float) -> Planes:
    # Krystek's fit (1985) of the Planckian locus, in CIE 1960 u and v.
    u = np.polyval([1.28641212e-7, 1.54118254e-4, 0.860117757], t) / np.polyval(
        [7.08145163e-7, 8.42420235e-4, 1], t
    )
    v = np.polyval([4.20481691e-8, 4.22806245e-5, 0.317398726], t) / np.polyval(
        [1.61456053e-7, -2.89741816e-5, 1], t
    )
    return np.asarray(_XYZ_TO_SRGB @ [[3 * u], [2 * v], [4 - u - 10 * v]], np.float32)


@lru_cache(maxsize=256)
def tint(kelvin: int) -> Planes:
    """Return one pixel of this colour temperature, at full level. 6500 K is equal R, G and B."""
    rgb = _black_body(kelvin) / _black_body(MAX_KELVIN)
    return np.asarray(rgb / rgb.max(), np.float32)


def draw_white(rgb: Planes, white: Planes) -> Planes:
    """Give the white LED, whose tint is `white`, as much of each colour as it can make."""
    rgbw = np.empty((4, rgb.shape[1]), np.float32)
    np.minimum.reduce(rgb / white, out=rgbw[3])
    np.maximum(rgb - rgbw[3] * white, 0, out=rgbw[:3])
    return rgbw


def fold_white(rgbw: Planes, white: Planes, full: float) -> Planes:
    """Make the white level out of R, G and B, keeping the hue where that passes `full`."""
    rgb: Planes = rgbw[:3] + rgbw[3] * white
    rgb /= np.maximum(np.maximum.reduce(rgb) / full, 1)
    return rgb
