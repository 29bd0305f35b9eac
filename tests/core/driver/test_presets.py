"""Presets, a look for each segment, the master and text, on the decoded wire."""

import json

import numpy as np
import pytest

from sk6812 import (
    ConfigError,
    DeletePreset,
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
from tests.rig.colors import BLUE, DARK, GREEN, RED
from tests.rig.packets import Console

HALVES = [{"name": "A", "start": 0, "pixels": 2}, {"name": "B", "start": 2, "pixels": 2}]
EVENING = [*RED, *RED, *GREEN, *BLUE]


def config(**values):
    return StripConfig.from_dict({"pixels": 4, "order": "RGB", "segment": HALVES, **values})


def save_evening(driver):
    driver.send(Set(light="a", rgb=RED, speed=9))
    driver.send(Paint(light="b", spans=[Span(colors=[GREEN, BLUE])]))
    driver.send(SavePreset(name="Evening"))


def test_a_preset_brings_back_its_own_painting_and_tuning(pi):
    wire = pi.wire()
    with Driver(config()) as driver:
        save_evening(driver)
        assert (driver.state.presets, driver.state.preset) == (("Evening",), "Evening")
        driver.send(Paint(spans=[Span(colors=[BLUE])]))
        driver.send(Tune(speed=70))
        wire.wait(BLUE * 4)
        assert driver.state.preset is None
        driver.send(Preset(name="evening"))
        wire.wait(EVENING)
        assert [tuning.speed for tuning in driver.state.tunings.values()] == [9, 50]
        assert driver.state.preset == "Evening"


def test_the_strip_knows_when_it_has_left_a_preset():
    with Driver(config(output="virtual")) as driver:
        save_evening(driver)
        for command, preset in (
            (Master(percent=20), "Evening"),
            (Set(on=False), None),
            (Set(), "Evening"),
            (Paint(light="b", spans=[Span(start=1, colors=[RED])]), None),
            (Preset(name="Evening"), "Evening"),
            (DeletePreset(name="Evening"), None),
        ):
            driver.send(command)
            assert driver.state.preset == preset


def test_a_preset_outlives_changes_of_segments_length_and_chip(pi):
    with Driver(config(output="virtual")) as first:
        save_evening(first)
    wire = pi.wire(chip="sk6812-rgbw")
    with Driver(config(pixels=3, segment=HALVES[:1], order="RGBW"), first.saved()) as second:
        second.send(Set(rgbw=(0, 0, 0, 255)))
        second.send(Preset(name="Evening"))
        wire.wait([*RED, 0] * 3)
    with Driver(config(), json.loads(json.dumps(second.saved()))) as third:
        third.send(Preset(name="Evening"))
        wire.wait(EVENING)


def test_presets_move_to_another_strip_and_bad_ones_change_nothing():
    with Driver(config(output="virtual")) as one, Driver(config(output="virtual")) as other:
        save_evening(one)
        other.load_presets(json.loads(json.dumps(one.dump_presets())))
        for junk in ({}, [1], [{"name": "A"}], one.dump_presets() * 101):
            with pytest.raises(ConfigError, match="preset"):
                other.load_presets(junk)
        assert other.state.presets == ("Evening",)


def test_a_strip_holds_100_presets_and_names_the_nearest():
    with Driver(config(output="virtual")) as driver:
        for number in range(100):
            driver.send(SavePreset(name=f"Look {number}"))
        with pytest.raises(ConfigError, match=r"100 presets\. Delete one"):
            driver.send(SavePreset(name="More"))
        driver.send(SavePreset(name="LOOK 0"))
        assert driver.state.presets[:2] == ("LOOK 0", "Look 1")
        with pytest.raises(ConfigError, match=r"no preset 'Lok 42'\. Did you mean 'Look 42'"):
            driver.send(Preset(name="Lok 42"))


def test_the_master_dims_what_is_lit_leaves_dmx_alone_and_is_remembered(pi):
    wire, desk = pi.wire(), Console()
    with Driver(config(dmx={})) as driver:
        driver.send(Set(light="a", rgb=RED))
        driver.send(Master(percent=80))
        wire.wait([156, 0, 0] * 2 + [*DARK] * 2)
        assert [look.brightness for look in driver.state.looks.values()] == [255, 255]
        with desk.showing(BLUE * 4):
            wire.wait(BLUE * 4)
    with Driver(config(), driver.saved()):
        wire.wait([156, 0, 0] * 2 + [*DARK] * 2)


def test_each_segment_has_its_own_palette_until_the_strip_is_tuned(pi):
    wire = pi.wire()
    with Driver(config()) as driver:
        driver.send(Set(effect="color_loop", colors=[RED, RED]))
        driver.send(Tune(light="b", colors=[BLUE, BLUE]))
        wire.wait(RED * 2 + BLUE * 2)
    with Driver(config(), driver.saved()) as driver:
        wire.wait(RED * 2 + BLUE * 2)
        driver.send(Tune(colors=[GREEN, GREEN]))
        wire.wait(GREEN * 4)
        assert {tuning.palette for tuning in driver.state.tunings.values()} == {"custom"}


def test_text_stands_in_its_rectangle_and_in_presets(pi):
    wire = pi.wire()
    box = {"name": "Box", "x": 8, "y": 1, "width": 8, "height": 5}
    strip = config(pixels=128, layout={"width": 16, "serpentine": False}, segment=[box])

    def written(data):
        red = np.frombuffer(data, np.uint8).reshape(8, 16, 3)[..., 0]
        return red.sum() == red[1:6, 8:].sum() and set(red.flat) == {0, 255} and not any(data[1::3])

    with Driver(strip) as driver:
        driver.send(Tune(palette="ice"))
        driver.send(Text(light="box", text=21, rgb=RED))
        digits = wire.wait(written).data
        driver.send(SavePreset(name="Warm"))
        driver.send(Text(light="box", text=""))
        wire.wait([0] * 384)
    with Driver(strip, driver.saved()) as driver:
        driver.send(Preset(name="Warm"))
        wire.wait(digits)
        assert driver.state.texts == {"box": "21"}


def test_text_is_refused_where_it_cannot_be_read():
    with Driver(config(output="virtual")) as driver:
        assert "text" not in driver.info.effects
        with pytest.raises(ConfigError, match="at least 5 rows, and this light has 1"):
            driver.send(Text(text="Hi"))
    with pytest.raises(ConfigError, match="at most 500 characters"):
        Text(text="x" * 501)
