"""Readings and diagnostics."""

import asyncio
import json
import re

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_component import async_update_entity
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)

from custom_components.sk6812.core.driver import meter
from tests.integration.common import (
    HALVES,
    add_local,
    attributes,
    call,
    fire_timers,
    pair,
    state,
    turn_on,
    until_state,
)
from tests.rig.colors import RED, grb
from tests.rig.waiting import eventually_async

LIMIT = "binary_sensor.desk_current_limit"
CURRENT, POWER = "sensor.desk_estimated_current", "sensor.desk_estimated_power"
ENERGY = "sensor.desk_estimated_energy"


async def reads(hass, entity_id, condition):
    async def sample():
        await async_update_entity(hass, entity_id)
        return condition(float(state(hass, entity_id)))

    await eventually_async(sample, describe=lambda: state(hass, entity_id))


async def test_readings_follow_the_pixels(hass, add_strip):
    await add_strip(pixels=100)
    await turn_on(hass, rgb_color=RED)
    await reads(hass, CURRENT, lambda milliamps: milliamps == 100 * (12 + 1))
    await reads(hass, POWER, lambda watts: watts == 6.5)

    energy = attributes(hass, ENERGY)
    assert (energy["device_class"], energy["state_class"]) == ("energy", "total_increasing")


async def test_the_limit_says_when_it_dims(hass, add_strip):
    await add_strip(max_current_ma=100)
    assert state(hass, LIMIT) == "off"
    await turn_on(hass, rgb_color=(255, 255, 255))
    await until_state(hass, LIMIT, "on")
    await turn_on(hass, rgb_color=RED)
    await until_state(hass, LIMIT, "off")


async def test_an_effect_that_touches_the_limit_spares_the_recorder(
    hass, on_pi, clock, monkeypatch
):
    async def breathe_until(limited):
        def reached():
            clock.now += 0.25
            return strip.state.limited == limited

        await eventually_async(reached)
        await hass.async_block_till_done()

    monkeypatch.setattr(meter, "_LIMITED_S", 0.001)
    (strip,) = (await add_local(hass, max_current_ma=150)).runtime_data.values()
    await call(hass, "sk6812.set_effect", "light.desk", effect="breathe", intensity=100)
    await breathe_until(True)
    await until_state(hass, LIMIT, "on")
    first = hass.states.get(LIMIT)
    for limited in (False, True, False):
        await breathe_until(limited)
    assert hass.states.get(LIMIT) is first
    await fire_timers(hass, 301)
    await until_state(hass, LIMIT, "off")

    await breathe_until(True)
    await breathe_until(False)
    await turn_on(hass, brightness=10)
    await until_state(hass, LIMIT, "off")


async def test_readings_are_written_only_at_their_pace(hass, on_pi):
    await add_local(hass)
    wire, before = on_pi.wire(), state(hass, CURRENT)
    for red in (50, 100, 255):
        await turn_on(hass, rgb_color=(red, 0, 0))
        await wire.until(grb((red, 0, 0)) * 6)
    assert state(hass, CURRENT) == before

    async def sampled():
        await fire_timers(hass, 31)
        return state(hass, CURRENT) == "78"

    await eventually_async(sampled)


async def test_the_frame_rate_can_be_enabled(hass, on_pi):
    entry = await add_local(hass)
    assert state(hass, "sensor.desk_frame_rate") is None
    er.async_get(hass).async_update_entity("sensor.desk_frame_rate", disabled_by=None)
    await hass.config_entries.async_reload(entry.entry_id)
    await turn_on(hass, effect="rainbow")
    await reads(hass, "sensor.desk_frame_rate", lambda hertz: hertz > 2)


async def test_diagnostics_of_a_local_strip(hass, on_pi, hass_client):
    entry = await add_local(hass, segment=HALVES)
    await turn_on(hass, effect="fire")
    report = await get_diagnostics_for_config_entry(hass, hass_client, entry)
    assert (report["settings"]["pixels"], report["segments"]) == (6, HALVES)
    assert [look["effect"] for look in report["strips"][0]["state"]["looks"].values()] == [
        "fire"
    ] * 2

    await hass.config_entries.async_unload(entry.entry_id)
    assert (await get_diagnostics_for_config_entry(hass, hass_client, entry))["strips"] == []


async def test_the_token_is_in_no_diagnostics_or_log(hass, start_node, hass_client, caplog):
    caplog.set_level("DEBUG", "custom_components.sk6812")
    node = await start_node({})
    report = await get_diagnostics_for_config_entry(hass, hass_client, await pair(hass, node))
    assert report["strips"][0]["info"]["name"] == "Desk"
    assert node.token not in json.dumps(report) + caplog.text


async def test_energy_does_not_fall_when_a_node_loses_its_latest_count(hass, start_node):
    async def boot_with(energy_wh):
        await asyncio.to_thread(node.stop)
        await until_state(hass, ENERGY, "unavailable")
        file = node.state_dir / "state.json"
        file.write_text(re.sub(r'("energy_wh": ?)[^,}]+', rf"\g<1>{energy_wh}", file.read_text()))
        await asyncio.to_thread(node.start)
        await until_state(hass, "light.desk", "on")
        await async_update_entity(hass, ENERGY)
        return state(hass, ENERGY)

    node = await start_node({})
    entry = await pair(hass, node)
    await turn_on(hass)
    assert await boot_with(50) == "0.05"
    assert await boot_with(40) == "0.05"
    await hass.config_entries.async_reload(entry.entry_id)
    assert state(hass, ENERGY) == "0.05"
    assert await boot_with(43) == "0.053"
