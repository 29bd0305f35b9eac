"""A laid-out strip, from commands, arrays and packets to the decoded wire."""

import numpy as np
import pytest

from sk6812 import Driver, Paint, Pattern, Set, Span, StripConfig
from tests.rig.packets import Console
from tests.rig.waiting import eventually

# The picture's LEDs are 6 5 4 / 1 2 3.
MATRIX = {"skip": [0], "width": 3, "start": "bottom-left"}
# These are . 4 . / 0 1 3.
TREE = {"map": b'<custommodel CustomModel=",5,;1,2,4"/>'}


def driver(layout, **values):
    settings = {"pixels": 7, "transition": 0, "gamma": 1, "dither": False, "layout": layout}
    return Driver(StripConfig.from_dict({**settings, **values}))


def reds(*levels):
    """The wire, in GRB, of LEDs that show only red."""
    return [byte for level in levels for byte in (0, level, 0)]


@pytest.mark.parametrize(
    ("layout", "lit"), [(MATRIX, [0, 1, 1, 1, 1, 1, 1]), (TREE, [1, 1, 0, 1, 1, 0, 0])]
)
def test_leds_outside_the_picture_stay_dark_under_the_light(pi, layout, lit):
    wire = pi.wire()
    with driver(layout) as strip:
        strip.send(Set(rgb=(255, 0, 0)))
        wire.wait(reds(*(255 * on for on in lit)))
        eventually(lambda: strip.preview() == bytes([255, 0, 0] * sum(lit)))


@pytest.mark.parametrize(
    ("layout", "expected"), [(MATRIX, [0, 4, 5, 6, 3, 2, 1]), (TREE, [4, 5, 0, 6, 2, 0, 0])]
)
def test_show_takes_rows_and_columns(pi, layout, expected):
    image = np.zeros((2, 3, 3), np.uint8)
    image[..., 0] = [[1, 2, 3], [4, 5, 6]]
    wire = pi.wire()
    with driver(layout) as strip:
        strip.show(image)
        wire.wait(reds(*expected))


def test_painting_counts_in_reading_order(pi):
    wire = pi.wire()
    with driver(MATRIX) as strip:
        strip.send(Set(rgb=(0, 0, 0)))
        strip.send(Paint(spans=(Span(start=2, count=2, colors=[(255, 0, 0)]),)))
        wire.wait(reds(0, 255, 0, 0, 255, 0, 0))


def test_a_rectangle_is_a_light(pi):
    wire = pi.wire()
    side = {"name": "Side", "x": 2, "y": 0, "width": 1, "height": 2}
    with driver(MATRIX, segment=[side]) as strip:
        strip.send(Set(light="side", rgb=(255, 0, 0)))
        wire.wait(reds(0, 0, 0, 255, 255, 0, 0))


@pytest.mark.parametrize(
    ("dmx", "expected"),
    [
        ({}, [0, 4, 5, 6, 3, 2, 1]),
        ({"null_pixels": 1}, [0, 3, 4, 5, 2, 1, 0]),
        ({"wired": True}, [0, 2, 3, 4, 5, 6, 7]),
    ],
)
def test_slots_fall_on_the_picture_or_along_the_wire(pi, dmx, expected):
    wire = pi.wire()
    slots = [byte for level in range(1, 8) for byte in (level, 0, 0)]
    with driver(MATRIX, dmx=dmx), Console().showing(slots):
        wire.wait(reds(*expected))


def test_the_layout_pattern(pi):
    wire = pi.wire()
    with driver(MATRIX, order="RGB") as strip:
        strip.send(Pattern(name="layout"))
        red, green, blue = [128, 0, 0], [0, 128, 0], [0, 0, 128]
        wire.wait([0, 0, 0, *green, *blue, *blue, *red, *red, 128, 128, 128])
