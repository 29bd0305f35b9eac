"""A command changes only what it names, and a fade goes straight from one light to the other."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sk6812 import Master, Paint, Set, Span, Tune
from tests.core.light.helpers import lights, shown
from tests.rig.colors import BLUE, RED
from tests.rig.light import chromaticity_error, luminance, primaries

BYTE = st.integers(0, 255)
COLORS = st.one_of(
    st.integers(2000, 6500).map(lambda kelvin: {"kelvin": kelvin}),
    st.tuples(BYTE, BYTE, BYTE).filter(any).map(lambda rgb: {"rgb": rgb}),
    st.tuples(BYTE, BYTE, BYTE, BYTE).filter(any).map(lambda rgbw: {"rgbw": rgbw}),
)
LEVELS = st.integers(1, 20) | st.integers(1, 255)
WARM_RGBW = {"chip": "sk6812-rgbw", "white_kelvin": 3000}


def pixel(strip, now):
    return strip.show.draw(now)[:, -1]


@pytest.mark.parametrize(
    "change",
    [
        Set(kelvin=2750, transition=1),
        Set(rgb=RED),
        Set(effect="off"),
        Set(),
        Paint(spans=[Span(colors=[RED])]),
        Tune(palette="ice"),
        Master(percent=100),
    ],
)
def test_a_fade_in_stays_on_its_way_when_something_else_is_named(change):
    strip = lights(Set(kelvin=2700, brightness=255, transition=150), transition=0.4)
    strip.apply(change, 3)
    assert pixel(strip, 5).max() < 3
    assert pixel(strip, 75).max() == pytest.approx(255 * 0.5**2.2, rel=0.01)
    assert pixel(strip, 150).max() == pytest.approx(255)


def test_a_colour_stays_on_its_way_when_only_brightness_is_named():
    strip, untouched = (lights(Set(rgb=RED), Set(rgb=BLUE, transition=600)) for _ in range(2))
    strip.apply(Set(brightness=128, transition=1), 100)
    for now in (101, 300, 600):
        assert pixel(strip, now) == pytest.approx(pixel(untouched, now) * 0.2195, rel=0.01)


@pytest.mark.parametrize("hurry", [Set(brightness=255, transition=1), Set(transition=1)])
def test_naming_the_brightness_or_switching_off_takes_over_its_clock(hurry):
    strip = lights(Set(rgb=RED, transition=600))
    strip.apply(hurry, 10)
    assert shown(strip, 11)[0] == RED
    strip.apply(Set(on=False, transition=600), 20)
    strip.apply(Set(on=False), 30)
    assert not strip.show.draw(30).any()
    assert not strip.show.moving(30)


def test_a_light_comes_on_in_its_new_colour_and_goes_off_in_its_old():
    strip = lights(Set(rgb=RED), Set(on=False), Set(rgb=BLUE, transition=10))
    assert pixel(strip, 1)[0] == 0 < pixel(strip, 1)[2]
    strip.apply(Set(on=False, rgb=RED, transition=10), 10)
    assert pixel(strip, 19)[0] == 0 < pixel(strip, 19)[2]


def test_a_warm_light_is_warm_from_the_start_of_a_fade_in():
    strip = lights(Set(kelvin=2700, transition=150))
    for now in (0.1, 3, 20):
        assert not primaries([pixel(strip, now).astype(int)])
        assert chromaticity_error([pixel(strip, now)], [pixel(strip, 150)]) < 0.001


def test_a_temperature_fade_onto_the_white_led_does_not_sag():
    strip = lights(Set(kelvin=2000), Set(kelvin=3000, transition=10), **WARM_RGBW)
    assert pixel(strip, 5) == pytest.approx((pixel(strip, 0) + pixel(strip, 10)) / 2, abs=3)


@given(COLORS, LEVELS, COLORS, st.none() | LEVELS, st.sampled_from([{}, WARM_RGBW]))
def test_every_fade_is_a_straight_line_in_light(first, level, last, last_level, settings):
    strip = lights(Set(**first, brightness=level), **settings)
    strip.apply(Set(**last, brightness=last_level, transition=10), 0)
    path = np.array([pixel(strip, now) for now in np.linspace(0, 10, 21)])
    start, way = path[0], path[-1] - path[0]
    shares = (path - start) @ way / (way @ way + 1e-9)
    assert path == pytest.approx(start + shares[:, None] * way, abs=0.02)
    assert (np.diff(shares) * np.abs(way).max() > -0.01).all()
    seen = [luminance([light]) for light in path]
    assert min(seen) >= 0.999 * min(seen[0], seen[-1])


@given(COLORS, LEVELS, COLORS, LEVELS, st.floats(0, 10), st.builds(Set, brightness=LEVELS))
def test_an_interruption_starts_from_the_light_that_shows(first, level, last, to, now, change):
    strip = lights(Set(**first, brightness=level), Set(**last, brightness=to, transition=10))
    before = pixel(strip, now)
    strip.apply(Set(brightness=change.brightness, transition=1), now)
    assert pixel(strip, now) == pytest.approx(before, abs=0.01)


def test_the_master_scales_what_is_lit_on_its_own_clock():
    strip = lights(Set(light="a", rgb=RED), Set(light="b", rgb=BLUE, brightness=200))
    strip.apply(Master(percent=50, transition=10), 0)
    assert shown(strip, 5)[0] == (191, 0, 0)
    assert shown(strip, 10)[1:] == [(128, 0, 0), *[(0, 0, 100)] * 3, (0, 0, 0)]
    strip.apply(Set(effect="rainbow"), 10)
    strip.apply(Master(percent=0), 10)
    assert not strip.show.draw(11).any()
    assert not strip.show.moving(11)
