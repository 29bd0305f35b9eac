"""Strips to export."""

from sk6812 import StripConfig

MATRIX = {"skip": [0], "width": 4, "start": "bottom-right"}
HALVES = [
    {"name": "Half", "id": "right", "x": 2, "y": 0, "width": 2, "height": 3},
    {"name": "Half", "id": "left", "x": 0, "y": 0, "width": 2, "height": 3},
]
PATCHES = [
    {},
    {"wired": True},
    {"address": 500},
    {"address": 500, "universe_size": 512},  # A pixel straddles two universes.
    {"reverse": True, "zigzag": 4, "group": 2, "null_pixels": 1},
]


def strip(pixels=13, layout=MATRIX, *, name="Sign", segment=(), **dmx):
    """Return a 4 x 3 matrix behind one spare LED, unless told otherwise."""
    return StripConfig(name=name, pixels=pixels, layout=layout, segment=segment, dmx=dmx)
