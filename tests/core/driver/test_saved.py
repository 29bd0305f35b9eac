"""What a strip remembers, across reloads, restarts and changes of its settings."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sk6812 import (
    ConfigError,
    Driver,
    Master,
    Paint,
    Preset,
    SavePreset,
    Set,
    Span,
    StripConfig,
    Text,
    Tune,
)
from sk6812.interface.commands import REST
from tests.rig.colors import BLUE, RED
from tests.rig.waiting import eventually

HALVES = [{"name": "A", "start": 0, "pixels": 2}, {"name": "B", "start": 2, "pixels": 2}]


def config(**values):
    return StripConfig.from_dict({"pixels": 4, "order": "RGB", **values})


def stored(driver):
    return json.loads(json.dumps(driver.saved()))


@pytest.fixture
def clock(monkeypatch):
    now = [1000.0]
    monkeypatch.setattr("sk6812.driver.driver.monotonic", lambda: now[0])
    return now


def near(level):
    return lambda data: abs(np.mean(list(data[::3])) - level) <= 1


@pytest.mark.parametrize("resume", [True, False])
@pytest.mark.parametrize("changed", [{}, {"pixels": 6, "segment": HALVES}])
@pytest.mark.parametrize(
    ("before", "fade"),
    [
        (Set(on=False), Set(rgb=RED, transition=600)),
        (Set(rgb=RED, transition=0), Set(on=False, transition=600)),
        (Set(rgb=RED, transition=0), Master(percent=0, transition=600)),
    ],
)
def test_a_fade_goes_on_after_a_reload_or_restart(pi, clock, before, fade, changed, resume):
    with Driver(config(output="virtual")) as old:
        old.send(before)
        old.send(fade)
        saved = stored(old)
        clock[0] += 300
        assert stored(old) | {"energy_wh": 0} == saved | {"energy_wh": 0}
    wire = pi.wire()
    with Driver(config(**changed), saved, resume=resume) as driver:
        assert near(55.5)(wire.frames()[0].data)
        clock[0] += 300
        wire.wait(lambda data: set(data[::3]) == {255 * (not before.on)})
        assert not driver.saved()["running"]


@pytest.mark.parametrize(
    "source", [Set(rgb=RED), Set(effect="rainbow"), Paint(spans=[Span(colors=[RED, BLUE])])]
)
def test_a_cross_fade_goes_on_from_where_it_was(pi, clock, source):
    wire = pi.wire()
    with Driver(config(transition=0, dither=False)) as old:
        old.send(source)
        old.send(Set(rgb=(0, 255, 0), effect="off", transition=600))
        clock[0] += 300
        before = wire.wait(lambda data: min(data[1::3]) > 100).data
    wire.clear()
    with Driver(config(dither=False), stored(old), resume=True):
        assert list(wire.frames()[0].data) == pytest.approx(list(before), abs=1)


def test_a_fade_from_before_a_reboot_or_a_power_on_rule_is_over(pi, clock):
    with Driver(config(output="virtual")) as old:
        old.send(Set(rgb=RED, transition=600))
    saved, wire = stored(old), pi.wire()
    for strip, running in (
        (config(power_on="on"), saved["running"]),
        (config(), saved["running"] | {"boot": "another"}),
        (config(), saved["running"] | {"fades": {REST: {"layers": 1}}}),
    ):
        wire.clear()
        with Driver(strip, saved | {"running": running}):
            assert wire.frames()[0].data == bytes(RED * 4)


def test_a_reload_neither_finishes_nor_replays_a_sunrise(pi, clock):
    wire = pi.wire()
    with Driver(config(transition=0, dither=False)) as old:
        old.send(Set(effect="sunrise"))
        clock[0] += 30
        halfway = wire.wait(lambda data: max(data) > 30).data
    wire.clear()
    with Driver(config(dither=False), stored(old), resume=True):
        assert wire.frames()[0].data == halfway


def test_a_colour_of_four_leds_becomes_one_of_three(pi):
    with Driver(config(order="RGBW", output="virtual")) as old:
        old.send(Set(rgbw=(255, 0, 0, 255)))
    wire = pi.wire()
    with Driver(config(), stored(old)) as driver:
        assert (driver.state.look.rgb, driver.state.look.rgbw) == ((255, 186, 186), None)
        wire.wait([255, 127, 127] * 4)
        driver.send(Set(rgbw=(0, 0, 255, 0)))
        assert driver.state.look.rgb == BLUE


CONFIGS = st.builds(
    config,
    output=st.just("virtual"),
    order=st.sampled_from(["RGB", "GRBW"]),
    pixels=st.sampled_from([25, 30, 60]),
    layout=st.sampled_from([None, {"width": 5}, {"skip": [0]}]),
    segment=st.sampled_from([[], HALVES, HALVES[1:], [{"name": "A", "start": 0, "pixels": 24}]]),
    gamma=st.sampled_from([1, 2.2, 4]),
    balance=st.sampled_from([None, (1, 0.5, 0.3)]),
    use_white=st.booleans(),
    power_on=st.sampled_from(["restore", "restore", "on", "off"]),
)
LIGHTS = st.sampled_from([None, None, REST, "a", "b"])
SECONDS = st.sampled_from([None, 0, 600])
COLORS = st.sampled_from([{}, {"rgb": RED}, {"rgbw": (9, 0, 200, 255)}, {"kelvin": 2700}])
COMMANDS = st.one_of(
    COLORS.flatmap(
        lambda color: st.builds(
            Set,
            light=LIGHTS,
            on=st.booleans(),
            brightness=st.none() | st.integers(1, 255),
            effect=st.sampled_from([None, "off", "chase", "fire", "pixels", "text"]),
            transition=SECONDS,
            **{key: st.just(value) for key, value in color.items()},
        )
    ),
    st.builds(Paint, light=LIGHTS, spans=st.just([Span(colors=[RED, (0, 0, 9, 99)])])),
    st.builds(Text, light=LIGHTS, text=st.just("Hi"), transition=SECONDS),
    st.builds(Tune, light=LIGHTS, speed=st.integers(0, 100), colors=st.just([RED, BLUE])),
    st.builds(Master, percent=st.integers(0, 100), transition=SECONDS),
    st.builds(SavePreset, name=st.just("One")),
    st.builds(Preset, name=st.just("One"), transition=SECONDS),
)


@settings(max_examples=60)
@given(st.lists(st.tuples(CONFIGS, st.booleans(), st.lists(COMMANDS, max_size=6)), max_size=4))
def test_the_lights_work_whatever_was_sent_and_whatever_then_changed(runs):
    saved = None
    for strip, resume, commands in runs:
        with Driver(strip, saved, resume=resume) as driver:
            for command in commands:
                before = driver.state.looks
                try:
                    driver.send(command)
                except ConfigError:
                    assert driver.state.looks == before
            state, info, saved = driver.state, driver.info, stored(driver)
            assert state.looks.keys() - {REST} == {segment.key for segment in info.segments}
            assert state.tunings.keys() == state.looks.keys()
            assert {look.effect for look in state.looks.values()} <= set(info.effects)
            assert "W" in info.order or not any(look.rgbw for look in state.looks.values())
            driver.send(Master(percent=100, transition=0))
            driver.send(Set(rgb=RED, brightness=255, effect="off", transition=0))
            eventually(lambda driver=driver: driver.preview() == bytes(RED * driver.info.pixels))
            assert driver.state.error is None


@pytest.mark.parametrize(
    "changed",
    [{"pixels": 5}, {"segment": HALVES}, {"segment": [HALVES[0] | {"pixels": 4, "reverse": True}]}],
)
def test_a_fading_painting_keeps_its_place_when_the_settings_change(pi, clock, changed):
    with Driver(config(output="virtual", transition=0)) as old:
        old.send(Paint(spans=[Span(colors=[RED, BLUE])]))
        old.send(Set(on=False, transition=600))
    wire = pi.wire()
    with Driver(config(**changed), stored(old), resume=True):
        assert wire.frames()[0].data[:12] == bytes((RED + BLUE) * 2)
