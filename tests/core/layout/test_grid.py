"""Skipped LEDs, rows, columns and panels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sk6812.errors import ConfigError
from sk6812.layout import Layout
from sk6812.layout.grid import CORNERS
from sk6812.settings.layout import LayoutConfig
from tests.core.layout.pictures import drawn, picture


@pytest.mark.parametrize(
    ("start", "vertical", "serpentine", "expected"),
    [
        ("top-left", False, False, "0 1 2 / 3 4 5"),
        ("top-left", False, True, "0 1 2 / 5 4 3"),
        ("top-left", True, False, "0 2 4 / 1 3 5"),
        ("top-left", True, True, "0 3 4 / 1 2 5"),
        ("top-right", False, True, "2 1 0 / 3 4 5"),
        ("top-right", True, True, "4 3 0 / 5 2 1"),
        ("bottom-left", False, True, "5 4 3 / 0 1 2"),
        ("bottom-left", True, False, "1 3 5 / 0 2 4"),
        ("bottom-right", False, False, "5 4 3 / 2 1 0"),
        ("bottom-right", True, True, "5 2 1 / 4 3 0"),
    ],
)
def test_a_matrix_follows_its_wiring(start, vertical, serpentine, expected):
    assert picture(6, width=3, start=start, vertical=vertical, serpentine=serpentine) == expected


@pytest.mark.parametrize(
    ("leds", "settings", "expected"),
    [
        (4, {}, "0 1 2 3"),
        (4, {"start": "top-right"}, "3 2 1 0"),
        (3, {"width": 1}, "0 / 1 / 2"),
        (7, {"skip": [0, "3-4"]}, "1 2 5 6"),
        # A level-shifting first LED, and one lost in the bend.
        (8, {"skip": [0, 4], "width": 3}, "1 2 3 / 7 6 5"),
        # A short last row hangs from where the wire enters it.
        (5, {"width": 3}, "0 1 2 / . 4 3"),
        (5, {"width": 3, "serpentine": False}, "0 1 2 / 3 4 ."),
        (4, {"width": 3, "start": "bottom-left"}, ". . 3 / 0 1 2"),
        (5, {"width": 2, "vertical": True}, "0 . / 1 4 / 2 3"),
        (8, {"panel": [2, 2]}, "0 1 4 5 / 3 2 7 6"),
        (8, {"panel": [2, 2], "width": 2}, "0 1 / 3 2 / 4 5 / 7 6"),
        (9, {"panel": [2, 2], "skip": 0, "start": "bottom-right"}, "3 4 7 8 / 2 1 6 5"),
        (12, {"panel": [3, 2], "vertical": True}, "0 3 4 6 9 10 / 1 2 5 7 8 11"),
        (12, {"panel": [2, 2], "width": 4}, "0 1 4 5 / 3 2 7 6 / 8 9 . . / 11 10 . ."),
        # Each panel starts afresh, also after an odd count of rows.
        (6, {"panel": [2, 1], "width": 2}, "0 1 / 2 3 / 4 5"),
    ],
)
def test_the_picture(leds, settings, expected):
    assert picture(leds, **settings) == expected


@pytest.mark.parametrize(
    ("leds", "settings", "key", "message"),
    [
        (10, {"skip": "8-10"}, "skip", "skip 8-10 lies past the last LED, 9"),
        (2, {"skip": [0, 1]}, "skip", "leaves none of the 2 LEDs"),
        (16, {"width": 32}, "width", "more than the 16 LEDs"),
        (10, {"width": 6, "vertical": True}, "width", "columns of 2 take 12 LEDs"),
        (10, {"vertical": True}, "width", "vertical needs a width"),
        (257, {"panel": [16, 16]}, "panel", "257 are not a whole number of panels"),
        (64, {"panel": [16, 16]}, "panel", "16 x 16 has 256 LEDs"),
        (512, {"panel": [16, 16], "width": 24}, "width", "multiple of 16, up to 32"),
        (512, {"panel": [16, 16], "width": 48}, "width", "multiple of 16, up to 32"),
    ],
)
def test_a_layout_that_does_not_fit_names_the_setting(leds, settings, key, message):
    with pytest.raises(ConfigError, match=message) as caught:
        picture(leds, **settings)
    assert caught.value.key == key


def test_only_rows_or_gaps_make_a_matrix():
    assert drawn(Layout.line(3)) == "0 1 2"
    assert not LayoutConfig(skip=[1]).build(4).is_matrix
    assert LayoutConfig(width=2).build(4).is_matrix
    assert LayoutConfig(map={"map": [0, -1, 1], "width": 3}).build(2).is_matrix


def test_a_rectangle_has_the_pixels_inside_it_and_no_gaps():
    layout = LayoutConfig(width=4).build(10)  # The last row has only its first two.
    assert layout.rectangle(1, 1, 2, 2).tolist() == [5, 6, 9]
    assert layout.rectangle(2, 2, 2, 1).tolist() == []


def test_a_shared_layout_cannot_be_written_to():
    with pytest.raises(ValueError, match="read-only"):
        Layout.line(3).wire[0] = 1


def test_the_largest_strip_folds():
    layout = LayoutConfig(panel=[100, 50], width=400).build(24 * 5000)
    assert (layout.width, layout.height, layout.wire[-1]) == (400, 300, 119_900)


@given(
    panel=st.tuples(st.integers(1, 5), st.integers(1, 5)),
    across=st.integers(1, 3),
    more=st.integers(0, 4),
    start=st.sampled_from(CORNERS),
    vertical=st.booleans(),
    data=st.data(),
)
def test_a_serpentine_wire_visits_neighbours_and_each_lit_led_once(
    panel, across, more, start, vertical, data
):
    each = panel[0] * panel[1]
    pixels = each * (across + more)
    leds = pixels + data.draw(st.integers(0, 3))
    spare = leds - pixels
    skip = data.draw(st.sets(st.integers(0, leds - 1), min_size=spare, max_size=spare))
    config = LayoutConfig(
        skip=list(skip), width=across * panel[0], panel=panel, start=start, vertical=vertical
    )
    layout = config.build(leds)
    assert sorted(layout.wire) == sorted(set(range(leds)) - skip)
    assert (np.diff(layout.cells) > 0).all()
    assert (layout.x.max(), layout.y.max()) == (layout.width - 1, layout.height - 1)
    along = np.argsort(layout.wire).reshape(-1, each)
    assert (abs(np.diff(layout.x[along])) + abs(np.diff(layout.y[along])) == 1).all()
    assert LayoutConfig.from_dict(config.to_dict()) == config
