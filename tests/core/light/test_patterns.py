"""What the test patterns show on a folded strip."""

import numpy as np
import pytest

from sk6812.light.patterns import pattern
from sk6812.settings.layout import LayoutConfig

LETTERS = {(1, 0, 0): "R", (0, 1, 0): "G", (0, 0, 1): "B", (1, 1, 1): "W", (0, 0, 0): "."}


def along_the_wire(name, leds, **settings):
    layout = LayoutConfig(**settings).build(leds)
    wire = np.full(leds, ".")
    wire[layout.wire] = [LETTERS[tuple(pixel > 0)] for pixel in pattern(name, layout, 3).T]
    return wire


def seen(**settings):
    """Return the pattern on a 5 x 4 matrix that is really serpentine from the top left."""
    real = LayoutConfig(width=5).build(20)
    rows = along_the_wire("layout", 20, **{"width": 5, **settings})[real.wire].reshape(4, 5)
    return ["".join(row) for row in rows]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, ["WRRRR", "GB...", "G.B..", "G..BB"]),
        ({"start": "top-right"}, ["RRRRW", "...BG", "..B.G", "BB..G"]),
        ({"serpentine": False}, ["WRRRR", "...BG", "G.B..", "BB..G"]),
        ({"width": 4, "vertical": True}, ["WGGGG", "RB...", "R.B..", "R..BB"]),
    ],
)
def test_the_layout_pattern_shows_each_mistake_in_its_own_way(settings, expected):
    assert seen(**settings) == expected


def test_a_shape_without_edges_is_shown_in_quarters():
    ring = [[-1, 0, 1, -1], [7, -1, -1, 2], [6, -1, -1, 3], [-1, 5, 4, -1]]
    assert "".join(along_the_wire("layout", 8, map=ring)) == "WRRBBGGW"


def test_a_plain_strip_shows_its_ends():
    assert "".join(along_the_wire("layout", 4)) == "WRRB"


def test_order_and_ruler_follow_the_wire():
    folded = {"skip": [0], "width": 4, "start": "bottom-right"}
    assert "".join(along_the_wire("order", 13, **folded)) == ".RGGBBB.RGGBB"
    assert "".join(along_the_wire("ruler", 13, **folded)) == ".G.......B..W"


def test_white_is_the_white_led_where_there_is_one():
    assert pattern("layout", LayoutConfig(width=2).build(4), 4)[:, 0].tolist() == [0, 0, 0, 128]


def test_a_short_last_row_keeps_the_edges():
    assert "".join(along_the_wire("layout", 10, width=3)) == "WRR.BGG.BB"
