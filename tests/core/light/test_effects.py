"""What every effect and palette promises, and that the manual shows them as they are."""

import itertools
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from sk6812.interface.state import AUTO_PALETTE, PAINTED, SOLID
from sk6812.light.effects import EFFECTS
from sk6812.light.palettes import PALETTES

ROOT = Path(__file__).parents[3]
AMBER = (1.0, 0.6, 0.2)
YEAR_AT_TOP_SPEED_S = 365 * 86400 * 10.0
ONCE = ("sunrise", "sunset")

each_effect = pytest.mark.parametrize("name", EFFECTS)
each_palette = pytest.mark.parametrize("name", PALETTES)
shares = st.floats(0, 1)


def film(name, times, pixels=60, intensity=0.5, color=AMBER, palette=AUTO_PALETTE):
    """Frames shaped (times, colours, pixels)."""
    render = EFFECTS[name].render
    return np.array([render(pixels, float(time), intensity, color, palette) for time in times])


def minute(name, **options):
    return film(name, np.linspace(0, 60, 140), **options)


@each_effect
@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    pixels=st.integers(1, 40) | st.integers(1, 5000),
    time=st.floats(0, 100) | st.floats(0, 10 * YEAR_AT_TOP_SPEED_S),
    intensity=shares,
    color=st.tuples(shares, shares, shares),
    palette=st.sampled_from([AUTO_PALETTE, *PALETTES]),
)
def test_a_frame_is_in_range_and_depends_only_on_its_arguments(
    name, pixels, time, intensity, color, palette
):
    render = EFFECTS[name].render
    with np.errstate(all="raise", under="ignore"):
        frame = render(pixels, time, intensity, color, palette)
    assert frame.shape == (3, pixels)
    assert frame.dtype == np.float32
    assert ((frame >= 0) & (frame <= 1)).all()

    kept = frame.copy()
    render(pixels, time + 1, 1 - intensity, AMBER, "ice")
    assert np.array_equal(frame, kept)
    assert np.array_equal(render(pixels, time, intensity, color, palette), kept)


@each_effect
@pytest.mark.parametrize("pixels", [1, 8, 60, 300, 5000])
def test_lights_up_and_moves_at_any_length(name, pixels):
    frames = minute(name, pixels=pixels)
    assert frames.max() > 0.6
    if (name, pixels) != ("gradient", 1):
        assert np.ptp(frames, axis=0).max() > 0.15


@pytest.mark.parametrize("name", [name for name in EFFECTS if name not in ONCE])
def test_still_moves_from_frame_to_frame_after_a_year(name):
    frames = film(name, YEAR_AT_TOP_SPEED_S + np.arange(300) / 30, pixels=300)
    assert np.diff(frames, axis=0).any(axis=(1, 2)).mean() > 0.5


@each_effect
@pytest.mark.parametrize(
    ("pixels", "start", "intensity", "palette"),
    [(1, 0, 0.0, AUTO_PALETTE), (8, 55, 1.0, "rainbow"), (150, YEAR_AT_TOP_SPEED_S, 0.5, "dusk")],
)
def test_never_jumps(name, pixels, start, intensity, palette):
    """The largest changes between frames shrink to nothing when looked at closely."""

    def changes(times):
        frames = film(name, times, pixels, intensity, palette=palette)
        return np.abs(np.diff(frames, axis=0)).max(axis=(1, 2))

    times = start + np.arange(300) / 25
    for step in np.argsort(changes(times))[-8:]:
        close = np.linspace(times[step], times[step + 1], 17)
        worst = changes(close).argmax()
        assert changes(np.linspace(close[worst], close[worst + 1], 17)).max() < 0.02


@each_effect
@pytest.mark.parametrize("intensity", [0.5, 1.0])
def test_no_pixel_flashes_more_than_three_times_a_second(name, intensity):
    """A flash is a rise and a fall, each by a tenth of full light or more."""
    rate_hz = 40
    frames = film(name, np.arange(20 * rate_hz) / rate_hz, 120, intensity, color=(1, 1, 1))
    light = np.einsum("tcp,c->tp", frames**2.2, [0.2126, 0.7152, 0.0722])

    extreme, heading, turns = light[0], np.ones(120), []
    for now in light:
        turned = (extreme - now) * heading >= 0.1
        extreme = np.where(turned | ((now - extreme) * heading > 0), now, extreme)
        heading = np.where(turned, -heading, heading)
        turns.append(turned)
    so_far = np.cumsum(turns, axis=0)
    assert (so_far[rate_hz:] - so_far[:-rate_hz]).max() <= 6


@each_effect
def test_intensity_shows_in_both_halves_of_its_range(name):
    low, middle, high = (minute(name, intensity=intensity) for intensity in (0, 0.5, 1))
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


def test_no_two_effects_are_one_pattern_in_other_colours():
    patterns = {name: minute(name, palette="ice") for name in EFFECTS}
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
    frames = minute(name, pixels=pixels, intensity=intensity)
    night_to_day = frames[::direction]
    assert (np.diff(night_to_day.sum(axis=1), axis=0) >= 0).all()
    assert 0.05 < night_to_day[0].max() < 0.15
    assert night_to_day[-1].max(axis=0).min() > 0.99
    assert (film(name, [61, YEAR_AT_TOP_SPEED_S], pixels, intensity) == frames[-1]).all()


@each_palette
def test_a_palette_is_bright_and_runs_from_its_first_stop_to_its_last(name):
    palette = PALETTES[name]
    colors = palette.along(np.linspace(-1, 2, 3000, dtype=np.float32))
    ends = [int.from_bytes(bytes(round(v * 255) for v in colors[:, i])) for i in (0, -1)]
    assert ends == [palette.stops[0], palette.stops[-1]]
    assert colors.max(axis=0).min() > 0.5


@each_palette
def test_a_palette_goes_round_without_a_seam(name):
    colors = PALETTES[name].around(np.linspace(0, 2, 4000, dtype=np.float32))
    assert np.abs(np.diff(colors)).max() < 0.02


def test_names_are_fit_for_translation_keys():
    for name in [*EFFECTS, *PALETTES]:
        assert re.fullmatch("[a-z]+(_[a-z]+)*", name)
        assert name not in (SOLID, PAINTED, AUTO_PALETTE)


def test_the_manual_lists_every_effect_with_its_palette_and_every_palette():
    text = (ROOT / "docs/effects.md").read_text()
    rows = re.findall(r"^\| `(\w+)` \| .*\(images/effects/\1\.png\) \|.*\| (.+) \|$", text, re.M)
    assert dict(rows) == {
        name: "the light's" if effect.uses_color else f"`{effect.palette}`"
        for name, effect in EFFECTS.items()
    }
    assert re.findall(r"\(images/effects/palettes/(\w+)\.png\)", text) == list(PALETTES)


def test_the_gallery_is_up_to_date(tmp_path):
    def pictures(folder):
        return {
            path.relative_to(folder): np.asarray(Image.open(path), int)
            for path in folder.rglob("*.png")
        }

    subprocess.run([sys.executable, ROOT / "scripts/gallery", tmp_path], check=True)
    drawn, shown = pictures(tmp_path), pictures(ROOT / "docs/images/effects")
    assert drawn.keys() == shown.keys()
    for path, picture in drawn.items():
        assert np.abs(picture - shown[path]).max() <= 3, f"{path} is stale: run scripts/gallery"
