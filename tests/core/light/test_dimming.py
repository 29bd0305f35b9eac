"""Dim colours keep their hue, through the default gamma and dither to the bytes."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from sk6812 import Driver, Paint, Set, Span, StripConfig
from sk6812.color.dither import Dither
from sk6812.color.rounding import Rounding
from tests.core.light.helpers import lights
from tests.rig.light import chromaticity_error, luminance, primaries
from tests.rig.waiting import eventually

PERCENTS = [round(percent * 2.55) for percent in range(1, 101)]
BYTE = st.integers(0, 255)
COLORS = st.one_of(
    st.integers(2000, 6500).map(lambda kelvin: {"kelvin": kelvin}),
    st.tuples(st.just(255), BYTE, BYTE).flatmap(st.permutations).map(lambda rgb: {"rgb": rgb}),
)
ORDERS = st.sampled_from(["RGB", "RGBW"])


def sweep(command, levels, pixels=60, order="RGB", at=0):
    """Return the bytes, a row a pixel, at each brightness."""
    strip = lights(command, pixels=pixels, segment=(), order=order)
    rounding, dither = Rounding(StripConfig(pixels=pixels, order=order)), Dither(pixels, 1)
    frames = []
    for brightness in levels:
        strip.apply(Set(brightness=brightness), 0)
        light = strip.show.draw(at)
        frames.append(rounding.frame(light, dither.fixed(light)).data.reshape(pixels, -1))
    return frames


@settings(max_examples=150)
@given(COLORS, ORDERS)
@example({"kelvin": 2700}, "RGB")
@example({"kelvin": 2700}, "RGBW")
@example({"kelvin": 2000}, "RGBW")
@example({"rgb": (255, 128, 0)}, "RGB")
@example({"rgb": (255, 30, 0)}, "RGB")
@example({"rgb": (25, 25, 255)}, "RGB")
def test_any_colour_keeps_its_hue_and_brightens_with_every_percent(color, order):
    frames = sweep(Set(**color), PERCENTS, order=order)
    full = frames[-1]
    assert max(chromaticity_error(frame, full) for frame in frames) < 0.02
    assert all(frame.any(axis=1).all() for frame in frames)
    for measure in (luminance, np.sum):
        assert all(measure(one) < measure(other) for one, other in pairwise(frames))
    assert frames[0].max(axis=1).mean() <= 0.02 * 255
    assert np.abs(frames[49] - full * (128 / 255) ** 2.2).max() < 2
    second, first = np.sort(full[0])[-2:]
    if second >= first / 4.9:
        assert not any(map(primaries, frames))


@pytest.mark.parametrize("pixels", [1, 2, 7, 300])
@pytest.mark.parametrize(
    "command",
    [
        Set(kelvin=2700),
        Set(kelvin=2700, effect="breathe"),
        Set(kelvin=2700, effect="comet"),
        Set(kelvin=2700, effect="twinkle"),
        Paint(spans=[Span(colors=[(255, 170, 90), (60, 40, 20)])]),
    ],
)
def test_effects_and_paintings_of_any_length_stay_warm(command, pixels):
    for at in (1.3, 2.6):
        frames = sweep(command, (1, 3, 8, 20, 60, 255), pixels, at=at)
        assert not any(map(primaries, frames))
        assert all(frame.any() == frames[-1].any() for frame in frames)


def test_a_dim_effect_keeps_its_colours_and_its_shape():
    # An aurora's dark folds are lifted to the first step, and then count for more in the mean.
    for effect, error in (("candle", 0.02), ("rainbow", 0.02), ("aurora", 0.04)):
        dim, full = sweep(Set(effect=effect), (3, 255), at=5)
        assert chromaticity_error(dim, full) < error
        assert dim.max() <= 6
    dim, full = sweep(Set(effect="twinkle"), (3, 255), at=5)
    assert dim[full[:, 0].argmax(), 0] >= 3 * dim[full[:, 0].argmin(), 0]


def test_a_painted_colour_dims_as_the_plain_one_does():
    painted = sweep(Paint(spans=[Span(colors=[(255, 170, 90)])]), PERCENTS[:20])
    assert np.array_equal(painted, sweep(Set(rgb=(255, 170, 90)), PERCENTS[:20]))


@pytest.mark.parametrize(("chip", "order"), [("sk6812", "RGB"), ("sk6812-rgbw", "RGBW")])
def test_a_night_light_on_the_wire_is_warm_and_still(pi, chip, order):
    wire = pi.wire(chip=chip)
    with Driver(StripConfig(pixels=60, chip=chip, order=order)) as driver:
        driver.send(Set(kelvin=2700, brightness=3))
        dim, full = sweep(Set(kelvin=2700), (3, 255), order=order)
        settled = wire.wait(dim.tobytes())
        eventually(lambda: wire.last().start > settled.start + 2.5)
        frames = [frame for frame in wire.frames() if frame.start > settled.start + 0.5]
    assert {frame.data for frame in frames} == {dim.tobytes()}
    assert all(other.start - one.start > 0.5 for one, other in pairwise(frames))
    assert chromaticity_error(dim, full) < 0.02


def test_without_dither_like_pixels_stay_alike(pi):
    wire = pi.wire()
    with Driver(StripConfig(pixels=60, dither=False)) as driver:
        driver.send(Set(kelvin=2700, brightness=8))
        wire.wait([1, 3, 0] * 60)
    assert all(frame.data == frame.data[:3] * 60 for frame in wire.frames())


@pytest.mark.parametrize("scale", [None, 255])
def test_frames_with_gamma_one_reach_the_wire_unchanged(pi, scale):
    wire, frame = pi.wire(), np.random.default_rng(1).integers(0, 8, (60, 3), np.uint8)
    with Driver(StripConfig(pixels=60, order="RGB", gamma=1)) as driver:
        driver.show(frame / scale if scale else frame)
        assert wire.wait(any).data == frame.tobytes()


def test_a_gradient_runs_smoothly_into_black():
    span = Span(colors=[(0, 0, 0), (255, 120, 0)], gradient=True)
    (frame,) = sweep(Paint(spans=[span]), [255])
    assert 0 == frame[0, 0] < frame[1:4, 0].min() <= frame[1:4, 0].max() <= 2
    assert np.diff(frame[:15, 0].astype(int)).max() <= 3
