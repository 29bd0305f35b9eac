"""Looks, segments, effects and painting."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sk6812 import ConfigError, Flash, Paint, Progress, Set, Span, Text, Tune
from sk6812.interface.commands import REST
from sk6812.interface.state import Tuning
from sk6812.light.effects import EFFECTS
from tests.core.light.helpers import lights, looks, shown
from tests.rig.colors import BLUE, DARK, GREEN, RED


def test_a_segment_takes_its_own_pixels_and_the_strip_paints_all():
    strip = lights(Set(light="a", rgb=RED))
    assert shown(strip) == [RED] * 2 + [DARK] * 4
    strip.apply(Set(rgb=BLUE), 0)
    assert shown(strip) == [BLUE] * 6
    assert {look.rgb for look in looks(strip).values()} == {BLUE}


def test_switching_and_dimming_the_strip_keep_each_segments_colour():
    strip = lights(Set(rgb=BLUE), Set(light="a", rgb=RED), Set(on=False))
    assert shown(strip) == [DARK] * 6
    strip.apply(Set(brightness=51), 0)
    assert shown(strip) == [(51, 0, 0)] * 2 + [(0, 0, 51)] * 4


def test_a_two_hour_fade():
    strip = lights(Set(rgb=RED), Set(on=False, transition=7200))
    assert strip.show.draw(3600)[0, 0] == pytest.approx(255 * 0.5**2.2)
    assert 0 < strip.show.draw(7199)[0, 0] < strip.show.draw(7198)[0, 0]
    assert shown(strip, 7200) == [DARK] * 6
    assert (strip.show.moving(7199), strip.show.moving(7200)) == (True, False)


def test_the_default_transition_and_none():
    assert shown(lights(Set(rgb=(200, 0, 0)), transition=2), 1)[0] == (100, 0, 0)
    assert shown(lights(Set(rgb=RED, transition=0), transition=2))[0] == RED


def test_rgbw_goes_out_as_given_and_rgb_uses_the_white_led():
    strip = lights(
        Set(rgb=(255, 255, 255)), Set(light="a", rgbw=(99, 99, 99, 0)), chip="sk6812-rgbw"
    )
    assert shown(strip)[1:3] == [(99, 99, 99, 0), (0, 0, 0, 255)]


SETS = st.builds(
    Set,
    light=st.sampled_from([None, "a", "b"]),
    on=st.booleans(),
    brightness=st.none() | st.integers(1, 255),
    rgb=st.none() | st.sampled_from([RED, GREEN]),
    effect=st.sampled_from([None, "off", "rainbow", "fire", "comet", "aurora", "breathe"]),
    transition=st.floats(0.5, 10),
)
TUNES = st.builds(Tune, speed=st.integers(0, 100), palette=st.sampled_from([None, "ice", "auto"]))


@given(st.lists(st.tuples(SETS | TUNES, st.floats(0, 2)), max_size=12))
def test_no_command_makes_a_fading_picture_jump(steps):
    strip, now = lights(transition=1), 0
    for command, pause in steps:
        now += pause
        before = strip.show.draw(now)
        strip.apply(command, now)
        assert strip.show.draw(now) == pytest.approx(before, abs=2.5)
        assert all(len(fade.at(now).layers) <= 5 for fade in strip.show.fades.values())


@given(st.lists(SETS, max_size=6), st.lists(SETS, max_size=4), st.permutations([REST, "a", "b"]))
def test_the_same_looks_give_the_same_pixels_in_any_order(history, other_history, order):
    original, copy = lights(*history), lights(*other_history)
    for key in order:
        copy.apply(Set(light=key, **looks(original)[key].to_dict()), 0)
    assert shown(copy, 20) == shown(original, 20)


def test_the_strips_effect_spans_its_segments_and_a_segments_own_fits_it():
    whole = shown(lights(Set(effect="rainbow"), segment=()), 3)
    assert shown(lights(Set(effect="rainbow")), 3) == whole
    assert shown(lights(Set(effect="rainbow"), Set(light="a", rgb=RED)), 3)[2:] == whole[2:]
    alone = shown(lights(Set(effect="rainbow"), pixels=3, segment=()), 3)
    assert shown(lights(Set(light="b", effect="rainbow")), 3)[2:5] == alone[::-1]


def test_speed_scales_effect_time():
    fast, normal = lights(Tune(speed=100), Set(effect="ocean")), lights(Set(effect="ocean"))
    assert shown(fast, 2) == shown(normal, 20) != shown(normal, 2)


@pytest.mark.parametrize("effect", ["sunrise", "sunset"])
def test_a_finished_twilight_is_still_and_comes_back_finished(effect):
    strip = lights(Set(effect=effect))
    assert (strip.show.moving(59), strip.show.moving(60)) == (True, False)
    assert shown(lights(scene=strip.scene)) == shown(strip, 60) != shown(strip)


def test_a_gradient_that_does_not_sway_is_still():
    assert lights(Set(effect="gradient")).show.moving(1)
    strip = lights(Set(effect="gradient"), Tune(intensity=0))
    assert not strip.show.moving(1)
    assert shown(strip, 1) == shown(strip, 8)


def test_a_colour_ends_only_an_effect_that_would_hide_it():
    assert looks(lights(Set(effect="rainbow"), Set(rgb=RED)))["a"].effect == "off"
    assert looks(lights(Set(effect="comet"), Set(rgb=RED)))["a"].effect == "comet"


@pytest.mark.parametrize("effect", EFFECTS)
def test_every_effect_lights_an_rgbw_strip(effect):
    strip = lights(Set(effect=effect, kelvin=2700), pixels=60, chip="sk6812-rgbw")
    frames = np.array([strip.show.draw(now) for now in np.arange(0, 30, 0.7)])
    assert 0 <= frames.min() < frames.max() <= 255


def test_a_flash_leaves_the_state_alone():
    strip = lights(Set(rgb=BLUE, on=False))
    before = looks(strip)
    strip.apply(Flash(rgb=RED, seconds=2), 0)
    assert [shown(strip, now)[0] for now in (0.1, 0.6, 1.1, 2.1)] == [RED, DARK, RED, DARK]
    assert looks(strip) == before


def test_a_command_ends_the_flash_of_its_own_light():
    strip = lights(Flash(rgb=RED, seconds=60), Set(light="a", on=False), Tune(speed=1))
    assert shown(strip) == [DARK] * 2 + [RED] * 4


def test_painting_changes_only_the_pixels_named():
    strip = lights(Set(rgb=BLUE), Paint(spans=[Span(start=1, count=2, colors=[RED, GREEN])]))
    assert shown(strip) == [BLUE, RED, GREEN, BLUE, BLUE, BLUE]
    assert [look.effect for look in looks(strip).values()] == ["off", "pixels", "pixels"]
    strip.apply(Paint(spans=[Span(start=5, colors=[RED])], clear=True), 0)
    assert shown(strip) == [DARK] * 5 + [RED]


def test_a_gradient_follows_a_reversed_segment():
    span = Span(colors=[(200, 0, 0), (0, 0, 100)], gradient=True)
    assert shown(lights(Paint(light="b", spans=[span])))[2:5] == [
        (0, 0, 100),
        (100, 0, 50),
        (200, 0, 0),
    ]


def test_later_spans_lie_over_earlier_ones():
    spans = [
        Span(colors=[DARK, (250, 0, 0)], gradient=True),
        Span(start=1, count=3, colors=[GREEN, BLUE]),
        Span(start=2, count=1, colors=[RED, BLUE], gradient=True),
    ]
    assert shown(lights(Paint(spans=spans))) == [DARK, GREEN, RED, GREEN, (200, 0, 0), (250, 0, 0)]


def test_too_many_colours_are_refused_before_the_rest_is_read():
    spans = [{"colors": [RED] * 5000}] * 2
    assert shown(lights(Paint(spans=spans))) == [RED] * 6
    with pytest.raises(ConfigError, match="spans hold more than 10000 colours"):
        Paint(spans=[*spans, {"colors": [RED]}, "never read"])


def test_commands_take_numpy_values():
    assert Set(rgb=np.array(RED), brightness=np.uint8(9)) == Set(rgb=RED, brightness=9)
    assert Span(colors=np.array([RED, BLUE])) == Span(colors=[RED, BLUE])


def test_progress_fills_its_last_pixel_in_part():
    bar = Progress(percent=25, color=(0, 200, 0))
    expected = [(0, 200, 0), (0, 100, 0), *[DARK] * 4]
    assert shown(lights(bar)) == expected
    assert shown(lights(replace(bar, reverse=True))) == expected[::-1]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (Set(light="c", rgb=RED), "no segment 'c'. This strip has 'a', 'b'"),
        (Set(effect="rainbwo", rgb=RED), "Did you mean 'rainbow'"),
        (Tune(palette="icy", speed=1), "Did you mean 'ice'"),
        (Paint(spans=[Span(colors=[RED]), Span(start=6, colors=[RED])]), "pixel 6 is past"),
    ],
)
def test_a_bad_command_changes_nothing(command, words):
    strip = lights(Set(rgb=BLUE))
    with pytest.raises(ConfigError, match=words):
        strip.apply(command, 0)
    assert (shown(strip), strip.scene.parts["a"].tuning) == ([BLUE] * 6, Tuning())


def test_an_effect_keeps_the_leds_of_its_colour():
    strip = lights(Set(rgbw=(255, 0, 0, 255), effect="chase"), pixels=30, chip="sk6812-rgbw")
    assert max(shown(strip, 1)) == (255, 0, 0, 255)
    assert all(red == white for red, _, _, white in shown(strip, 1))


def test_a_finished_effect_plays_again_when_asked_for():
    strip, fresh = lights(Set(effect="sunrise")), lights(Set(effect="sunrise"))
    strip.apply(Set(effect="sunrise"), 30)
    strip.apply(Set(brightness=255), 100)
    assert shown(strip, 100) == shown(fresh, 60)
    strip.apply(Set(light="a", effect="sunrise"), 100)
    assert shown(strip, 110) == shown(fresh, 10)[:2] + shown(fresh, 60)[2:]
    strip.apply(Set(effect="sunrise"), 200)
    assert shown(strip, 210) == shown(fresh, 10)


def test_a_segment_runs_at_its_own_speed_and_falls_into_step_again():
    strip, steady = lights(Set(effect="rainbow")), lights(Set(effect="rainbow"))
    strip.apply(Tune(light="a", speed=100), 2)
    assert shown(strip, 3) == shown(steady, 12)[:2] + shown(steady, 3)[2:]
    strip.apply(Tune(speed=50), 3)
    assert shown(strip, 4) == shown(steady, 4)


def test_new_text_takes_over_the_scroll_where_it_is():
    matrix = {"pixels": 256, "layout": {"width": 32}, "segment": ()}
    strip = lights(Text(text="Outside it is 21 degrees"), **matrix)
    steady = lights(Text(text="Outside it is 21 degrees"), **matrix)
    strip.apply(Text(text="Outside it is 9 degrees"), 3)
    assert shown(strip, 3.5) == shown(steady, 3.5) != shown(steady, 0.5)
    assert strip.show.moving(4)
    strip.apply(Text(text="9°C"), 4)
    assert not strip.show.moving(4)


def test_a_text_spans_the_segments_only_if_the_strip_was_given_it():
    halves = [{"name": name, "x": x, "width": 16, "height": 8} for name, x in (("a", 0), ("b", 16))]
    matrix = {"pixels": 256, "layout": {"width": 32}}
    tied = lights(Text(light="a", text="1"), Text(light="b", text="1"), segment=halves, **matrix)
    left, right = np.hsplit(np.reshape(shown(tied), (8, 32, 3)), 2)
    assert left.any()
    assert np.array_equal(left, right)
    tied.apply(Text(text="1"), 0)
    assert shown(tied) == shown(lights(Text(text="1"), segment=(), **matrix))


@pytest.mark.parametrize("color", [{"rgb": (8, 0, 0)}, {"colors": [(8, 0, 0), (0, 0, 8)]}])
def test_an_effect_in_a_dark_colour_is_still_lit(color):
    assert lights(Set(effect="breathe", **color)).show.draw(0).any(axis=0).all()
