"""From levels to bytes: gamma, white, balance, rounding, dither and the current limit."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from sk6812 import StripConfig
from sk6812.color.correction import Correction
from sk6812.color.dither import Dither
from sk6812.color.rounding import Rounding

BYTE = st.integers(0, 255)
SEEDS = st.integers(0, 2**32)


def frame(pixels, dtype=np.uint8, **settings):
    """Return the frame for rows of pixels, on a strip that sends RGB or RGBW in that order."""
    levels = np.array(pixels, dtype).T
    config = StripConfig(pixels=levels.shape[1], **{"order": "RGB", **settings})
    return Rounding(config).frame(Correction(config).light(levels))


def wire(pixel, **settings):
    return frame([pixel], **settings).data.tolist()


def test_gamma_and_balance():
    assert wire((255, 128, 64)) == [255, 56, 12]
    assert wire((255, 255, 255), balance=(1, 0.5, 0.2)) == [255, 128, 51]


@pytest.mark.parametrize(
    ("order", "expected"), [("GRBW", [2, 1, 3, 4]), ("GWRB", [2, 4, 1, 3]), ("WBGR", [4, 3, 2, 1])]
)
def test_any_order(order, expected):
    assert wire((1, 2, 3, 4), order=order, gamma=1) == expected


@given(SEEDS)
def test_gamma_one_passes_bytes_unchanged(seed):
    pixels = np.random.default_rng(seed).integers(0, 256, (300, 4), np.uint8)
    assert frame(pixels, order="RGBW", gamma=1).data.tobytes() == pixels.tobytes()


def test_levels_keep_more_than_eight_bits_until_the_end():
    ramp = np.repeat(np.arange(1, 65536, 16)[:, None] / 65535, 3, axis=1)
    assert len(set(frame(ramp, np.float32).data.tolist())) == 255  # From bytes, gamma leaves 183.


def test_white_is_drawn_from_rgb_as_set():
    assert wire((255, 255, 255), order="RGBW") == [0, 0, 0, 255]
    assert wire((255, 100, 40), order="RGBW", gamma=1) == [215, 60, 0, 40]
    assert wire((255, 255, 255), order="RGBW", use_white=False) == [255, 255, 255, 0]
    assert wire((10, 0, 0, 100), gamma=1) == [110, 100, 100]


def test_temperatures_on_a_warm_white_led():
    settings = {"order": "RGBW", "white_kelvin": 3000}
    correction = Correction(StripConfig(pixels=1, **settings))

    def at(kelvin):
        return wire(correction.temperature(kelvin)[:, 0], dtype=np.float32, **settings)

    assert at(3000) == [0, 0, 0, 255]
    red, green, blue, white = at(6500)
    assert red == 0 < green < blue < white
    red, green, blue, white = at(2200)
    assert red > green > blue == 0 < white


@given(st.tuples(BYTE, BYTE, BYTE).filter(any), st.sampled_from(["RGB", "RGBW"]), st.floats(1, 4))
def test_brightness_is_never_dark_and_never_steps_down(color, order, gamma):
    levels = np.arange(1, 256)[:, None] / 255 * color / 255
    steps = frame(levels, np.float32, order=order, gamma=gamma).data.reshape(255, -1).astype(int)
    assert steps.any(axis=1).all()
    assert (np.diff(steps, axis=0) >= 0).all()


@given(SEEDS, st.integers(301, 20_000), st.sampled_from([2, 40, 256]))
def test_the_limit_holds_on_the_bytes_and_spares_lit_pixels(seed, limit, top):
    pixels = np.random.default_rng(seed).integers(0, top, (300, 4), np.uint8)
    result = frame(pixels, order="RGBW", max_current_ma=limit)
    steps = result.data.reshape(300, 4)
    draw = 300 + (steps * np.array([12, 12, 12, 20])).sum() / 255
    assert draw == pytest.approx(result.current_ma)
    assert draw <= limit + 1e-6
    if limit >= 300 + 300 * 56 / 255:
        assert (steps.any(axis=1) == pixels.any(axis=1)).all()


@given(st.tuples(BYTE, BYTE, BYTE), st.sampled_from(["RGB", "RGBW"]), st.integers(6, 70))
@example((255, 190, 90), "RGB", 9)
def test_brightness_does_not_step_down_on_reaching_the_limit(color, order, limit):
    config = StripConfig(pixels=2, order=order, max_current_ma=limit)
    rounding, correction = Rounding(config), Correction(config)
    full = np.array([color] * 2, np.float32).T / 255
    steps = [rounding.frame(correction.light(full * level / 255)).data for level in range(1, 256)]
    assert (np.diff(np.array(steps, int), axis=0) >= 0).all()


def test_the_limit_is_used_and_keeps_the_hue():
    result = frame([(255, 128, 0)] * 300, gamma=1, max_current_ma=2000)
    assert result.limited
    assert result.data[:3].tolist() == [80, 40, 0]
    assert 1980 < result.current_ma <= 2000


@pytest.mark.parametrize(("frame_rate", "length"), [(1000, 4), (200, 3), (125, 2)])
def test_dither_cycles_stay_above_50_hz_and_average_out(frame_rate, length):
    cycle = Dither(60, 1 / frame_rate).cycle()
    assert len(cycle) == length
    rounding = Rounding(StripConfig(pixels=60))
    light = np.full((3, 60), 5.3, np.float32)
    frames = np.array([rounding.frame(light, threshold).data for threshold in cycle])
    assert np.abs(frames.mean(axis=0) - 5.3).max() < 1 / length
    assert frames.mean() == pytest.approx(5.3)
    assert len(set(frames.sum(axis=1).tolist())) == 1


@pytest.mark.parametrize("frame_rate", [100, 30])
def test_a_slow_wire_is_not_dithered_in_time(frame_rate):
    assert Dither(60, 1 / frame_rate).cycle() == []


def test_a_slow_machine_stops_dithering_until_it_recovers():
    dither = Dither(10, 0.001)
    for seconds, length in ((0.012, 0), (0.001, 4)):
        for _ in range(100):
            dither.took(seconds)
        assert len(dither.cycle()) == length


@pytest.mark.parametrize(("wire_s", "length"), [(0.008, 2), (0.0088, 0)])
def test_a_strip_on_the_edge_does_not_flicker_in_and_out_of_dithering(wire_s, length):
    dither, lengths = Dither(10, wire_s), set()
    for seconds in [0.0088] * 100 + [0.0094] * 100 + [0.0088] * 100 + [0.5]:
        dither.took(seconds)
        lengths.add(len(dither.cycle()))
    assert lengths == {length}
