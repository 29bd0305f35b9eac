"""The fonts, and where text stands."""

import unicodedata

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sk6812.light import text
from sk6812.light.effects import Surface
from sk6812.light.text.font import LARGE, SMALL
from tests.core.light.films import WIDE

LATIN_1 = [chr(code) for code in [*range(0x21, 0x7F), *range(0xA1, 0x100)] if code != 0xAD]
LONG = "The washing is done"

each_font = pytest.mark.parametrize("font", [SMALL, LARGE], ids=["small", "large"])


def ink(line, surface=WIDE, time=0.0):
    levels = text.render(line, surface, time, 0.5, (1, 1, 1), "auto")
    return levels[0].reshape(surface.height, surface.width) > 0


def extent(picture):
    """Left, top, width and height of what is lit."""
    rows, columns = np.nonzero(picture)
    return columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1


@each_font
def test_every_character_of_latin_1_has_a_picture_of_its_own(font):
    seen = {}
    for character in [*LATIN_1, " ", "☃"]:
        twin = seen.setdefault(str(font.write(character).tolist()), character)
        assert twin == character


@each_font
def test_digits_are_equally_wide(font):
    assert len({font.write(digit).shape for digit in "0123456789"}) == 1


@pytest.mark.parametrize("other", ["☃", "Ж", "€", "\0", "\x1b", "\ud800", "❤\ufe0f", "😀"])
def test_another_character_is_one_box(other):
    box = LARGE.write(other)
    assert box.shape == (7, 5)
    assert box.sum() == 20
    assert not box[1:-1, 1:-1].any()


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (unicodedata.normalize("NFD", "Été à Åre"), "Été à Åre"),
        ("it\u2019s \u22125 \u03bcg", "it's -5 µg"),
        ("a\nb\tc\xa0d\u202fe", "a b c d e"),
        ("soft\xadware", "software"),
    ],
)
def test_other_spellings_of_latin_1_read_the_same(given, meant):
    assert np.array_equal(LARGE.write(given), LARGE.write(meant))


@pytest.mark.parametrize(
    ("line", "size", "where"),
    [
        ("21°C", (32, 8), (7, 0, 18, 7)),
        ("21°C", (32, 5), (9, 0, 14, 5)),
        ("21°C", (16, 16), (1, 5, 14, 5)),
        ("21°C", (64, 32), (14, 9, 36, 14)),
        ("20:45:08", (32, 8), (2, 1, 27, 5)),
        ("HH", (11, 7), (0, 0, 11, 7)),
    ],
)
def test_text_that_fits_stands_in_the_middle(line, size, where):
    surface = Surface.grid(*size)
    assert text.still(line, surface)
    assert extent(ink(line, surface)) == where
    assert np.array_equal(ink(line, surface, 7.3), ink(line, surface))


def test_longer_text_passes_whole_from_right_to_left_and_comes_again():
    assert not text.still(LONG, WIDE)
    written = LARGE.write(LONG)
    lap = written.shape[1] + WIDE.width
    for start in (1, 1 + lap * 10**6):
        edge = [ink(LONG, time=(start + step) / 12)[:7, -1] for step in range(lap)]
        assert np.array_equal(np.transpose(edge), np.pad(written, ((0, 0), (0, WIDE.width))))


@pytest.mark.parametrize("ending", ["", " 9", " 1000 W"])
@pytest.mark.parametrize("laps", [0, 1, 5000])
def test_a_new_text_goes_on_from_where_the_old_one_is(ending, laps):
    old, new = LONG + " 10", LONG + ending
    time = (laps * (LARGE.write(old).shape[1] + WIDE.width) + 50) / 12
    carried = text.carried(old, new, WIDE, time)
    assert ink(old, time=time).any()
    for later in (0, 1):
        assert np.array_equal(ink(new, time=carried + later), ink(old, time=time + later))


def test_text_that_outgrows_the_surface_sets_off_from_where_it_stood():
    carried = text.carried("The", LONG, WIDE, 99)
    left, _, width, _ = extent(ink("The"))
    assert np.array_equal(ink(LONG, time=carried)[:, : left + width], ink("The")[:, : left + width])


def test_a_text_that_would_be_past_already_enters_anew():
    assert text.carried(LONG * 5, LONG, WIDE, 25) == 0


def test_a_palette_runs_from_the_first_letter_to_the_last():
    levels = text.render("HH", Surface.grid(31, 7), 0, 0.5, (0, 1, 0), ((255, 0, 0), (0, 0, 255)))
    assert levels[:, 10].tolist() == [1, 0, 0]
    assert levels[:, 20].tolist() == [0, 0, 1]


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    line=st.text(max_size=8) | st.text(max_size=text.MAX_CHARACTERS),
    surface=st.builds(Surface.grid, st.integers(1, 70), st.integers(1, 40)),
    time=st.floats(0, 1e9),
    palette=st.sampled_from(["auto", "rainbow"]),
)
def test_any_text_draws_on_any_surface(line, surface, time, palette):
    levels = text.render(line, surface, time, 1, (1, 0, 0, 0.5), palette)
    assert levels.shape == (4 if palette == "auto" else 3, surface.pixels)
    assert levels.dtype == np.float32
    assert ((levels >= 0) & (levels <= 1)).all()
