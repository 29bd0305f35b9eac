"""What every effect promises, on every kind of surface."""

import itertools
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sk6812.interface.state import AUTO_PALETTE, PAINTED, SOLID
from sk6812.light.effects import EFFECTS, Surface
from sk6812.light.palettes import PALETTES
from tests.core.light.films import AMBER, RELEASED, SQUARE, STRIP, TALL, WIDE, film, minute, tree

YEAR_AT_TOP_SPEED_S = 365 * 86400 * 10.0
ONCE = ("curtain", "stairs", "sunrise", "sunset")
SURFACES = {
    **{f"strip of {pixels}": Surface.line(pixels) for pixels in (1, 8, 60, 300, 5000)},
    "tiny": Surface.grid(3, 3),
    "square": SQUARE,
    "wide": WIDE,
    "tall": TALL,
    "tree": tree(),
}

each_effect = pytest.mark.parametrize("name", EFFECTS)
each_kind = pytest.mark.parametrize("surface", [STRIP, SQUARE], ids=["strip", "matrix"])
shares = st.floats(0, 1)
sides = st.integers(1, 40)
surfaces = (
    st.builds(Surface.line, sides | st.integers(1, 5000))
    | st.builds(Surface.grid, sides, sides)
    | st.builds(tree, st.integers(1, 300), st.integers(1, 4000), st.integers(1, 4000))
)
own_palettes = st.lists(st.tuples(*[st.integers(0, 255)] * 3), min_size=2, max_size=16).map(tuple)


@each_effect
@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    surface=surfaces,
    time=st.floats(0, 100) | st.floats(0, 10 * YEAR_AT_TOP_SPEED_S),
    intensity=shares,
    color=st.tuples(shares, shares, shares),
    palette=st.sampled_from([AUTO_PALETTE, *PALETTES]) | own_palettes,
)
def test_a_frame_is_in_range_and_depends_only_on_its_arguments(
    name, surface, time, intensity, color, palette
):
    render = EFFECTS[name].render
    with np.errstate(all="raise", under="ignore"):
        frame = render(surface, time, intensity, color, palette)
    assert frame.shape == (3, surface.pixels)
    assert frame.dtype == np.float32
    assert ((frame >= 0) & (frame <= 1)).all()

    kept = frame.copy()
    render(surface, time + 1, 1 - intensity, AMBER, "ice")
    assert np.array_equal(frame, kept)
    assert np.array_equal(render(surface, time, intensity, color, palette), kept)


@each_effect
@pytest.mark.parametrize("kind", SURFACES)
def test_lights_up_and_moves_on_any_surface(name, kind):
    frames = minute(name, SURFACES[kind])
    assert frames.max() > 0.6
    if (name, kind) != ("gradient", "strip of 1"):
        assert np.ptp(frames, axis=0).max() > 0.15


@pytest.mark.parametrize("name", RELEASED)
def test_a_strip_shows_what_the_first_release_drew(name):
    moments = [(7, 1.1, 0.2), (40, 2.3, 0.5), (40, 13.1, 1.0), (150, 41.7, 0.5)]
    frames = [film(name, [time], Surface.line(n), intensity)[0] for n, time, intensity in moments]
    assert np.abs(np.hstack(frames) * 255 - RELEASED[name]).max() < 1.5


@each_kind
@pytest.mark.parametrize("name", [name for name in EFFECTS if name not in ONCE])
def test_still_moves_from_frame_to_frame_after_a_year(name, surface):
    frames = film(name, YEAR_AT_TOP_SPEED_S + np.arange(300) / 30, surface)
    assert np.diff(frames, axis=0).any(axis=(1, 2)).mean() > 0.5


@each_effect
@pytest.mark.parametrize(
    ("surface", "start", "intensity", "palette"),
    [
        (Surface.line(1), 0, 0.0, AUTO_PALETTE),
        (Surface.line(8), 55, 1.0, "rainbow"),
        (Surface.line(150), YEAR_AT_TOP_SPEED_S, 0.5, "dusk"),
        (WIDE, 0, 1.0, AUTO_PALETTE),
        (tree(), YEAR_AT_TOP_SPEED_S, 0.5, "dusk"),
    ],
)
def test_never_jumps(name, surface, start, intensity, palette):
    """The largest changes between frames shrink to nothing when looked at closely."""

    def changes(times):
        frames = film(name, times, surface, intensity, palette=palette)
        return np.abs(np.diff(frames, axis=0)).max(axis=(1, 2))

    times = start + np.arange(300) / 25
    for step in np.argsort(changes(times))[-4:]:
        close = np.linspace(times[step], times[step + 1], 17)
        worst = changes(close).argmax()
        assert changes(np.linspace(close[worst], close[worst + 1], 17)).max() < 0.02


@each_effect
@pytest.mark.parametrize("surface", [Surface.line(120), SQUARE], ids=["strip", "matrix"])
@pytest.mark.parametrize("intensity", [0.5, 1.0])
def test_no_pixel_flashes_more_than_three_times_a_second(name, surface, intensity):
    """A flash is a rise and a fall, each by a tenth of full light or more.

    The first release's effects keep to that at the usual speed, and all others at ten times it.
    """
    pace, rate_hz, seconds = (1, 40, 20) if name in RELEASED else (10, 120, 6)
    times = np.arange(seconds * rate_hz) * pace / rate_hz
    frames = film(name, times, surface, intensity, color=(1, 1, 1))
    light = np.einsum("tcp,c->tp", frames**2.2, [0.2126, 0.7152, 0.0722])

    extreme, heading, turns = light[0], np.ones(surface.pixels), []
    for now in light:
        turned = (extreme - now) * heading >= 0.1
        extreme = np.where(turned | ((now - extreme) * heading > 0), now, extreme)
        heading = np.where(turned, -heading, heading)
        turns.append(turned)
    so_far = np.cumsum(turns, axis=0)
    assert (so_far[rate_hz:] - so_far[:-rate_hz]).max() <= 6


@each_effect
@each_kind
def test_intensity_shows_in_both_halves_of_its_range(name, surface):
    low, middle, high = (minute(name, surface, intensity=intensity) for intensity in (0, 0.5, 1))
    assert np.abs(middle - low).max() > 0.08
    assert np.abs(high - middle).max() > 0.08


@each_effect
def test_a_chosen_palette_gives_the_colours(name):
    red, _, blue = minute(name, palette="fire", color=(0, 0, 1)).sum(axis=(0, 2))
    assert red > 2 * blue
    red, _, blue = minute(name, palette="ocean", color=(1, 0, 0)).sum(axis=(0, 2))
    assert blue > 1.2 * red


@each_effect
def test_uses_color_tells_whether_the_colour_shows(name):
    red, blue = minute(name, color=(1, 0, 0)), minute(name, color=(0, 0, 1))
    if EFFECTS[name].uses_color:
        assert not red[:, 1:].any()
        assert np.array_equal(red[:, 0], blue[:, 2])
    else:
        assert np.array_equal(red, blue)


@each_effect
def test_the_users_own_colours_are_the_only_ones_shown(name):
    red, green, blue = minute(name, palette=((255, 0, 0), (0, 0, 255))).max(axis=(0, 2))
    assert green == 0
    assert min(red, blue) > 0.1


@each_effect
def test_a_colour_keeps_its_white_level(name):
    frames = minute(name, color=(0.5, 0, 0, 1))
    if EFFECTS[name].uses_color:
        assert np.array_equal(frames[:, 3], 2 * frames[:, 0])
    else:
        assert frames.shape[1] == 3


@each_effect
@each_kind
@pytest.mark.parametrize("intensity", [0, 0.5, 1])
def test_an_effect_is_still_only_once_it_moves_no_more(name, surface, intensity):
    times = [time for time in np.arange(0, 70, 0.1) if EFFECTS[name].still(time, intensity)]
    assert bool(times) == (name in ONCE or (name, intensity) == ("gradient", 0))
    frames = film(name, [*times[:3], YEAR_AT_TOP_SPEED_S], surface, intensity)
    assert (frames == frames[0]).all()


@each_kind
def test_no_two_effects_are_one_pattern_in_other_colours(surface):
    patterns = {name: minute(name, surface, palette="ice") for name in EFFECTS}
    for one, other in itertools.combinations(patterns, 2):
        assert np.abs(patterns[one] - patterns[other]).mean() > 0.03, (one, other)


@pytest.mark.parametrize("name", ["chase", "comet", "fireflies", "fireworks", "scanner", "wipe"])
def test_tails_end_in_true_black(name):
    """The driver lifts the faintest glimmer to a visible level."""
    assert (minute(name).max(axis=1) == 0).mean() > 0.25


@pytest.mark.parametrize(("name", "direction"), [("sunrise", 1), ("sunset", -1)])
@pytest.mark.parametrize("intensity", [0, 0.5, 1])
@pytest.mark.parametrize("pixels", [1, 2, 61])
def test_the_sun_goes_one_way_for_a_minute_then_holds(name, direction, intensity, pixels):
    frames = minute(name, Surface.line(pixels), intensity=intensity)
    night_to_day = frames[::direction]
    assert (np.diff(night_to_day.sum(axis=1), axis=0) >= 0).all()
    assert 0.05 < night_to_day[0].max() < 0.15
    assert night_to_day[-1].max(axis=0).min() > 0.99
    assert (
        film(name, [61, YEAR_AT_TOP_SPEED_S], Surface.line(pixels), intensity) == frames[-1]
    ).all()


@pytest.mark.parametrize(("percent", "steps"), [(0, 2), (24, 6), (48, 12), (60, 15), (80, 20)])
def test_stairs_light_a_step_at_a_time_and_stay_lit(percent, steps):
    frames = film("stairs", np.arange(0, 9, 0.05), intensity=percent / 100)[:, 0]
    by_step = frames.reshape(len(frames), steps, -1)
    assert not np.ptp(by_step, axis=2).any()
    assert (np.diff((by_step[..., 0] > 0.5).argmax(axis=0)) > 0).all()
    assert not frames[0].any()
    assert (frames[-1] == 1).all()


def test_the_curtain_opens_from_the_middle_and_stays_lit():
    closed, opening, opened = film("curtain", [0, 1.5, 3])[:, 0]
    assert not closed.any()
    assert (opening[0], opening[29], opening[30], opening[-1]) == (0, 1, 1, 0)
    assert (opened == 1).all()


def test_names_are_fit_for_translation_keys():
    for name in [*EFFECTS, *PALETTES]:
        assert re.fullmatch("[a-z]+(_[a-z]+)*", name)
        assert name not in (SOLID, PAINTED, AUTO_PALETTE)
