"""The light engine on a clock that the test holds."""

import numpy as np

from sk6812 import SegmentConfig, StripConfig
from sk6812.color.correction import Correction
from sk6812.light.engine import Lights
from sk6812.light.scene import Scene

SEGMENTS = (
    SegmentConfig(name="a", start=0, pixels=2),
    SegmentConfig(name="b", start=2, pixels=3, reverse=True),
)


def lights(*commands, pixels=6, segment=SEGMENTS, scene=None, **settings):
    config = StripConfig(pixels=pixels, segment=segment, **{"transition": 0, **settings})
    made = Lights(config, Correction(config), scene or Scene(), 0)
    for command in commands:
        made.apply(command, 0)
    return made


def looks(strip):
    return {key: part.look for key, part in strip.scene.parts.items()}


def shown(strip, now=0):
    """Return each pixel's levels before gamma."""
    levels = strip.gamut.levels(strip.show.draw(now))
    return [tuple(pixel) for pixel in np.rint(levels.T * 255).astype(int).tolist()]
