"""A local entry through restarts, reloads and faults."""

import asyncio
import threading
from collections import Counter
from pathlib import Path

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE, EVENT_HOMEASSISTANT_STOP

from custom_components.sk6812.core import StripConfig
from custom_components.sk6812.core.driver import saver
from custom_components.sk6812.core.output import open_output
from custom_components.sk6812.strips.wired import STARTED
from tests.integration.common import (
    HALVES,
    SACN,
    add_local,
    attributes,
    call,
    fire_timers,
    open_reconfigure,
    state,
    submit,
    turn_off,
    turn_on,
    until_state,
)
from tests.rig.colors import BLUE, DARK, RED, grb
from tests.rig.waiting import eventually_async


async def restart(hass, entry, between=lambda: None):
    """Start the entry as a new run of Home Assistant would: from its store alone."""
    await hass.config_entries.async_unload(entry.entry_id)
    del hass.data[STARTED]
    between()
    assert await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()


def saved(hass_storage, entry):
    return hass_storage[f"sk6812.{entry.entry_id}"]["data"]


async def test_an_off_light_remembers_its_look_and_does_not_flash(hass, on_pi):
    entry, wire = await add_local(hass), on_pi.wire()
    await turn_on(hass, rgb_color=BLUE, brightness_pct=20)
    await turn_off(hass)
    await restart(hass, entry, wire.clear)
    await wire.until(grb(DARK) * 6)
    assert {frame.data for frame in wire.frames()} == {grb(DARK) * 6}

    await turn_on(hass)
    await wire.until(grb((0, 0, 51)) * 6)


async def test_everything_comes_back_after_a_restart(hass, on_pi):
    entry, wire = await add_local(hass, segment=HALVES, dmx=SACN), on_pi.wire()
    await turn_on(hass, "light.desk_left", rgb_color=RED)
    await call(hass, "sk6812.set_pixels", "light.desk_right", pixels=[1], color=BLUE)
    await call(hass, "switch.turn_off", "switch.desk_allow_live")
    await call(hass, "select.select_option", "select.desk_palette", option="ice")
    await restart(hass, entry, wire.clear)

    await wire.until(grb(RED, RED, RED, DARK, BLUE, DARK))
    assert state(hass, "switch.desk_allow_live") == "off"
    assert state(hass, "select.desk_palette") == "ice"


@pytest.mark.parametrize(("power_on", "left_as"), [("on", "off"), ("off", "on")])
async def test_the_power_on_state_applies_to_a_start_not_a_reload(hass, on_pi, power_on, left_as):
    entry = await add_local(hass, power_on=power_on)
    await call(hass, f"light.turn_{left_as}", "light.desk")
    await hass.config_entries.async_reload(entry.entry_id)
    assert state(hass) == left_as
    await restart(hass, entry)
    assert state(hass) == power_on


async def test_a_switch_is_saved_at_once_and_steady_changes_seldom(
    hass, on_pi, hass_storage, hurry
):
    def look():
        return (
            f"sk6812.{entry.entry_id}" in hass_storage
            and saved(hass_storage, entry)["looks"]["_rest"]
        )

    entry, written = await add_local(hass), set()
    for brightness in range(1, 41):
        await turn_on(hass, brightness=brightness)
        await asyncio.sleep(0.02)
        written.add(str(look()))
    assert len(written) <= 13, "the file before any write, the free writes, and one a minute"
    for action, on in (("turn_off", False), ("turn_on", True)):
        await call(hass, f"light.{action}", "light.desk")
        await eventually_async(lambda on=on: look() and look()["on"] == on)
    assert look()["brightness"] == 40


async def test_energy_alone_is_saved_seldom(hass, on_pi, hass_storage, monkeypatch, hurry):
    entry, wire = await add_local(hass), on_pi.wire()
    await turn_on(hass, rgb_color=RED)
    await eventually_async(lambda: f"sk6812.{entry.entry_id}" in hass_storage)
    first = saved(hass_storage, entry)
    await wire.until(lambda _: len(wire.frames()) > 3)
    await turn_on(hass)
    await asyncio.sleep(0.1)
    assert saved(hass_storage, entry) == first

    later = saver.monotonic() + 901
    monkeypatch.setattr(saver, "monotonic", lambda: later)
    await turn_on(hass)
    await eventually_async(lambda: saved(hass_storage, entry)["energy_wh"] > first["energy_wh"])

    await restart(hass, entry, lambda: saved(hass_storage, entry).update(energy_wh=1234))
    assert state(hass, "sensor.desk_estimated_energy") == "1.234"

    await hass.config_entries.async_remove(entry.entry_id)
    await fire_timers(hass, 60)
    assert f"sk6812.{entry.entry_id}" not in hass_storage


@pytest.mark.parametrize("damage", [{"data": {"looks": 3}}, {"data": []}, {"version": 99}])
async def test_a_damaged_store_does_not_stop_the_strip(hass, on_pi, hass_storage, caplog, damage):
    entry = await add_local(hass)
    await restart(hass, entry, lambda: hass_storage[f"sk6812.{entry.entry_id}"].update(damage))
    assert "The saved state of Desk is damaged" in caplog.text
    await turn_on(hass, rgb_color=RED)
    await on_pi.wire().until(grb(RED) * 6)


async def test_stopping_darkens_releases_and_saves(hass, on_pi, hass_storage):
    entry, wire = await add_local(hass), on_pi.wire()
    await turn_on(hass, rgb_color=RED)
    await wire.until(grb(RED) * 6)
    for event in (EVENT_HOMEASSISTANT_STOP, EVENT_HOMEASSISTANT_FINAL_WRITE):
        hass.bus.async_fire(event)
        await hass.async_block_till_done()

    assert wire.last().data == grb(DARK) * 6
    assert saved(hass_storage, entry)["looks"]["_rest"]["on"]
    open_output(StripConfig(pixels=1)).close()


async def test_a_held_output_is_retried(hass, on_pi):
    held = open_output(StripConfig(pixels=1))
    entry = await add_local(hass)
    held.close()
    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert "in use" in entry.reason

    await fire_timers(hass, 60)
    await until_state(hass, "light.desk", "off")


async def test_stored_settings_that_cannot_be_used(hass, on_pi):
    entry = await add_local(hass, chip="ws2801")
    assert entry.state is ConfigEntryState.SETUP_ERROR
    assert "“Chip” must be one of" in entry.reason


async def test_a_failing_output_is_logged_once(hass, on_pi, caplog):
    await add_local(hass)
    on_pi.fail_spi()
    await turn_on(hass, effect="rainbow")
    await until_state(hass, "light.desk", "unavailable")
    await asyncio.sleep(1.5)  # Time for it to be retried.
    on_pi.fail_spi(False)
    await until_state(hass, "light.desk", "on")
    assert caplog.text.count("/dev/spidev0.0 failed") == 1


async def test_a_fade_goes_on_through_a_reload(hass, on_pi):
    entry, wire = await add_local(hass), on_pi.wire()
    await turn_on(hass, rgb_color=RED, transition=600)
    await hass.config_entries.async_reload(entry.entry_id)
    wire.clear()
    assert (await wire.until(any)).data[1] < 50


async def test_a_strip_that_loses_its_white_led_keeps_working(hass, on_pi):
    entry = await add_local(hass, chip="sk6812-rgbw", segment=HALVES)
    await turn_on(hass, rgbw_color=(*RED, 0))
    await submit(hass, await open_reconfigure(hass, entry), chip="sk6812")
    assert (attributes(hass)["color_mode"], attributes(hass)["rgb_color"]) == ("rgb", RED)
    await on_pi.wire().until(grb(RED) * 6)
    await turn_off(hass)
    await on_pi.wire().until(grb(DARK) * 6)


async def test_a_new_title_does_not_blank_the_strip(hass, on_pi):
    entry, wire = await add_local(hass), on_pi.wire()
    await turn_on(hass, rgb_color=RED)
    await wire.until(grb(RED) * 6)
    wire.clear()
    hass.config_entries.async_update_entry(entry, title="Study")
    await hass.async_block_till_done()
    await turn_on(hass, rgb_color=BLUE)
    await wire.until(grb(BLUE) * 6)
    assert grb(DARK) * 6 not in [frame.data for frame in wire.frames()]


async def test_500_reloads_leak_nothing(hass, on_pi, caplog):
    def census():
        pooled = ("SyncWorker", "ImportExecutor", "asyncio_")
        threads = [t.name for t in threading.enumerate() if not t.name.startswith(pooled)]
        return Counter(
            hass.bus.async_listeners(),
            threads=len(threads),
            descriptors=len(list(Path("/proc/self/fd").iterdir())),
            update_listeners=len(entry.update_listeners),
        )

    entry = await add_local(hass, segment=HALVES[:1], dmx=SACN)
    caplog.set_level("WARNING")
    hass.loop.set_debug(False)  # It records a stack for every task, which is slow.
    await turn_on(hass, rgb_color=RED)
    await hass.config_entries.async_reload(entry.entry_id)
    await fire_timers(hass, 20)
    before = census()
    for _ in range(500):
        assert await hass.config_entries.async_reload(entry.entry_id)
    await fire_timers(hass, 20)

    assert not census() - before
    assert attributes(hass)["rgb_color"] == RED
    await on_pi.wire().until(grb(RED) * 6)
