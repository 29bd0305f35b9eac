"""A whole strip, from commands and packets to the decoded wire."""

import asyncio
import json
import logging
import os
import threading
import time
from itertools import pairwise

import numpy as np
import pytest

import sk6812
from sk6812 import AllowLive, ConfigError, Driver, Paint, Pattern, Set, Span, StripConfig, Tune
from sk6812.driver.local import LocalStrip
from sk6812.interface import plain_data
from sk6812.interface.state import StripInfo, StripState
from tests.rig.packets import Console
from tests.rig.waiting import eventually

RED, BLUE, DARK = [0, 255, 0] * 4, [0, 0, 255] * 4, [0] * 12  # Four pixels, as GRB.


def config(**values):
    return StripConfig.from_dict({"pixels": 4, "transition": 0, **values})


def test_a_command_lights_the_strip_and_closing_darkens_it(pi):
    wire = pi.wire()
    with Driver(config()) as driver:
        driver.send(Set(rgb=(255, 0, 0)))
        wire.wait(RED)
        eventually(lambda: driver.state.current_ma == 4 * 13)
        assert driver.preview() == bytes([255, 0, 0] * 4)
    assert wire.last().data == bytes(DARK)


def test_show_takes_bytes_or_floats_and_refuses_other_shapes(pi):
    wire = pi.wire()
    with Driver(config()) as driver:
        driver.show(np.array([[255, 0, 0]] * 4, np.uint8))
        wire.wait(RED)
        driver.show(np.array([[np.nan, -1, 7]] * 4))
        wire.wait(BLUE)
        with pytest.raises(ConfigError, match=r"shape \(4, 3\)"):
            driver.show(np.zeros((5, 3), np.uint8))


def test_the_newest_frame_wins(pi):
    wire = pi.wire()
    with Driver(config(pixels=1000, gamma=1)) as driver:
        for level in range(1, 201):
            driver.show(np.full((1000, 3), level, np.uint8))
        wire.wait([200] * 3000)
        assert len({frame.data for frame in wire.frames()}) < 100


def test_a_still_picture_is_only_refreshed(pi):
    wire = pi.wire()
    with Driver(config()) as driver:
        driver.send(Set(rgb=(255, 0, 0), brightness=100))
        lit = wire.wait(any)
        eventually(lambda: wire.last().start > lit.start + 1.5)
        frames = [frame for frame in wire.frames() if frame.start >= lit.start]
        assert {frame.data for frame in frames} == {lit.data}
        assert all(b.start - a.start > 0.5 for a, b in pairwise(frames))
        assert driver.state.energy_wh > 0


@pytest.mark.parametrize("dither", [True, False])
def test_a_slow_fade_is_dithered_only_if_asked(pi, monkeypatch, dither):
    wire, now = pi.wire(), [0.0]
    monkeypatch.setattr("sk6812.driver.driver.monotonic", lambda: now[0])
    with Driver(config(gamma=1, dither=dither)) as driver:
        driver.send(Set(rgb=(0, 0, 10), transition=1000))
        now[0] = 560
        if dither:
            eventually(lambda: {5, 6} <= {frame.data[2] for frame in wire.frames()})
        else:
            wire.wait([0, 0, 6] * 4)
        assert {level for frame in wire.frames() for level in frame.data} <= {0, 6, 5 * dither}


def test_a_jump_of_the_wall_clock_changes_nothing(pi, monkeypatch):
    wire, real = pi.wire(), time.time
    with Driver(config(dmx={})) as driver:
        driver.send(Set(rgb=(255, 0, 0)))
        driver.send(Set(on=False, transition=100_000))
        for jump in (10**6, -(10**6)):
            monkeypatch.setattr(time, "time", lambda jump=jump: real() + jump)
            wire.clear()
            wire.wait(lambda data: data[1] > 250)
            with Console().showing([0, 0, 255] * 4):
                wire.wait(BLUE)
            wire.wait(lambda data: data[1] > 250)


def test_a_stream_overrides_and_commands_show_when_it_ends(pi):
    wire, desk = pi.wire(), Console()
    with Driver(config(dmx={})) as driver:
        with desk.showing([0, 0, 255] * 4):
            wire.wait(BLUE)
            driver.send(Set(rgb=(255, 0, 0)))
            assert driver.state.live
            driver.send(AllowLive(allowed=False))
            wire.wait(RED)
            assert not driver.state.live
            driver.send(AllowLive(allowed=True))
            wire.wait(BLUE)
        desk.terminate()
        wire.wait(RED)


def test_a_command_takes_back_a_held_look(pi):
    wire, desk = pi.wire(), Console()
    with Driver(config(dmx={"on_loss": "hold"})) as driver:
        desk.send([0, 0, 255] * 4)
        desk.terminate()
        eventually(lambda: driver.state.holding)
        wire.wait(BLUE)
        driver.send(Set(rgb=(255, 0, 0)))
        wire.wait(RED)


def test_pixels_that_no_source_drives_keep_the_light(pi):
    wire = pi.wire()
    with Driver(config(dmx={})) as driver, Console().showing([0, 0, 255] * 2):
        driver.send(Set(rgb=(255, 0, 0)))
        wire.wait(BLUE[:6] + RED[6:])


def test_the_limit_holds_for_every_input_and_across_the_hand_over(pi):
    wire, desk = pi.wire(), Console()
    with Driver(config(pixels=300, max_current_ma=2000, dmx={})) as driver:
        driver.send(Set(rgb=(255, 255, 255)))
        wire.wait([40] * 900)
        with desk.showing([255, 255, 0] * 300):
            wire.wait([60, 60, 0] * 300)
        desk.terminate(1, 2)
        wire.wait([40] * 900)
        assert driver.state.limited
    assert max(300 + sum(frame.data) * 12 / 255 for frame in wire.frames()) <= 2000


def test_a_pattern_ends_by_itself(pi):
    wire = pi.wire()
    with Driver(config()) as driver:
        driver.send(Pattern(name="order", seconds=0.5))
        eventually(lambda: driver.state.pattern is None)
        wire.wait(DARK)
    assert bytes([0, 56, 0, 56, 0, 0, 56, 0, 0, 0, 0, 56]) in {f.data for f in wire.frames()}


def test_a_pattern_does_not_wait_for_the_next_refresh_to_end(pi, monkeypatch):
    monkeypatch.setattr("sk6812.driver.output_thread._REFRESH_S", 3600)
    with Driver(config()) as driver:
        driver.send(Pattern(name="red", seconds=0.3))
        eventually(lambda: driver.state.pattern is None)


def test_what_is_no_command_is_refused():
    with Driver(config(output="virtual")) as driver, pytest.raises(ConfigError, match="no command"):
        driver.send({"type": "set"})


def test_a_failing_bus_is_logged_once_and_comes_back(pi, caplog):
    wire = pi.wire()
    with Driver(config()) as driver:
        pi.fail_spi(True)
        driver.send(Set(rgb=(255, 0, 0)))
        eventually(lambda: driver.state.error)
        time.sleep(1)  # Several retries.
        pi.fail_spi(False)
        wire.wait(RED)
        eventually(lambda: driver.state.error is None)
    assert [record.levelno for record in caplog.records].count(logging.ERROR) == 1


def remembered():
    with Driver(config(output="virtual")) as driver:
        driver.send(Paint(spans=[Span(colors=[(255, 0, 0)])]))
        driver.send(Tune(speed=7, palette="ice"))
        return json.loads(json.dumps(driver.saved()))


@pytest.mark.parametrize(
    ("power_on", "resume", "first"),
    [("restore", False, RED), ("off", False, DARK), ("off", True, RED)],
)
def test_the_first_frame_is_the_restored_one(pi, power_on, resume, first):
    wire = pi.wire()
    with Driver(config(power_on=power_on), remembered(), resume=resume) as driver:
        assert wire.frames()[0].data == bytes(first)
        assert driver.state.tuning.speed == 7
        driver.send(Set())
        wire.wait(RED)


def test_saved_state_fits_a_strip_that_has_changed(pi):
    wire = pi.wire(chip="sk6812-rgbw")
    changed = config(pixels=5, chip="sk6812-rgbw", segment={"name": "A", "start": 0, "pixels": 2})
    with Driver(changed, remembered()):
        wire.wait([0, 255, 0, 0] * 4 + [0] * 4)


def test_a_strip_that_was_all_segments_stays_lit_without_them(pi):
    wire = pi.wire()
    with Driver(config(output="virtual", segment={"name": "A", "start": 0, "pixels": 4})) as old:
        old.send(Set(rgb=(255, 0, 0)))
    with Driver(config(), old.saved()):
        wire.wait(RED)


def test_version_one_of_saved_state_opens(pi):
    saved = {
        "version": 1,
        "looks": {"_rest": {"on": True, "brightness": 255, "kelvin": 2700, "effect": "pixels"}},
        "tuning": {"speed": 50, "intensity": 50, "palette": "auto"},
        "canvas_colors": 3,
        "canvas": "eAH7/x8CGNAAAKN0B/k=",
        "live_allowed": False,
        "energy_wh": 12.5,
    }
    wire = pi.wire()
    with Driver(config(), saved) as driver:
        wire.wait(RED)
        state = driver.state
    assert (state.look.kelvin, state.live_allowed, round(state.energy_wh, 1)) == (2700, False, 12.5)


@pytest.mark.parametrize("key", ["version", "looks", "tuning", "canvas", "energy_wh"])
@pytest.mark.parametrize("junk", [None, [1], "x", {"a": 1}])
def test_damaged_saved_state_is_refused(key, junk):
    with pytest.raises(ConfigError, match="saved state is damaged"):
        Driver(config(output="virtual"), {**remembered(), key: junk})


def test_snapshots_survive_json_and_later_additions():
    with Driver(config(output="virtual", segment={"name": "A", "start": 0, "pixels": 2})) as driver:
        for record, snapshot in ((StripInfo, driver.info), (StripState, driver.state)):
            data = json.loads(json.dumps(plain_data.dump(snapshot)))
            assert plain_data.load(record, {**data, "later": 1}) == snapshot
            with pytest.raises(ConfigError):
                plain_data.load(record, dict.fromkeys(data, 1))


def test_500_reloads_leak_nothing(pi):
    def held():
        return threading.active_count(), len(os.listdir("/proc/self/fd"))  # noqa: PTH208

    before = held()
    for _ in range(500):
        Driver(config(dmx={"protocols": ["sacn", "artnet", "ddp"]})).close()
    assert held() == before


async def test_a_cancelled_open_releases_the_output(pi):
    opening = asyncio.create_task(LocalStrip.open(config()))
    await asyncio.sleep(0)
    opening.cancel()
    await asyncio.wait([opening])
    assert opening.cancelled()
    assert pi.wire().frames()
    await (await LocalStrip.open(config())).close()


def test_the_public_names_are_documented(request):
    manual = (request.config.rootpath / "docs/python.md").read_text()
    assert [name for name in sk6812.__all__ if f"`{name}" not in manual] == []


def test_the_limit_is_announced_but_not_while_opening_and_a_bad_listener_stops_nothing(pi, caplog):
    calls, wire = [], pi.wire()

    def listener():
        calls.append(threading.current_thread())
        assert calls[-1] is threading.main_thread()

    with Driver(config(max_current_ma=40, power_on="on"), on_change=listener) as driver:
        assert (driver.state.limited, calls) == (True, [])
        driver.send(Set(on=False))
        eventually(lambda: "on_change failed" in caplog.text)
        assert (driver.state.limited, driver.state.error) == (False, None)
        driver.send(Set(rgb=(0, 0, 128)))
        wire.wait([0, 0, 56] * 4)
