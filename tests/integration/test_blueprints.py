"""Both blueprints, run as automations."""

import shutil
from datetime import timedelta
from pathlib import Path

import pytest
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from tests.integration.common import add_local, attributes, state, turn_off, turn_on
from tests.rig.colors import BLUE, DARK, GREEN, RED, grb
from tests.rig.waiting import eventually_async

BLUEPRINTS = Path(__file__).parents[2] / "blueprints"
EVERY_DAY = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


@pytest.fixture
def automate(hass, on_pi, tmp_path):
    hass.config.config_dir = str(tmp_path)
    shutil.copytree(BLUEPRINTS, tmp_path / "blueprints")

    async def automate(name, **inputs):
        await add_local(hass)
        use = {"path": f"sk6812/{name}.yaml", "input": {"light": "light.desk", **inputs}}
        config = {"automation": {"alias": "Test", "use_blueprint": use}}
        assert await async_setup_component(hass, "automation", config)
        assert state(hass, "automation.test") == "on"
        return on_pi.wire()

    yield automate
    hass.loop.run_until_complete(
        hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, True)
    )


def skip_ahead(hass, **time):
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(**time))


async def dawn(hass, automate):
    start = (dt_util.now() + timedelta(hours=1)).strftime("%H:%M:%S")
    wire = await automate("sunrise", start=start, days=EVERY_DAY, brightness=80, kelvin=6500)
    return wire, lambda: skip_ahead(hass, minutes=61)


async def reaches(hass, brightness):
    await eventually_async(lambda: attributes(hass)["brightness"] == brightness)


async def test_sunrise_rises_from_red_to_white(hass, automate, clock):
    wire, ring = await dawn(hass, automate)
    ring()
    await wire.until(grb((1, 0, 0)) * 6)
    for brightness in (51, 122, 204):
        await reaches(hass, brightness)
        clock.now += 300
        await wire.until(lambda data, top=brightness: top / 3 < data[1] < top)
        clock.now += 300
        await wire.until(lambda data, top=brightness: data[1] == top)
        skip_ahead(hass, minutes=10, seconds=1)
    await hass.async_block_till_done()
    assert attributes(hass)["color_temp_kelvin"] == 6500
    assert attributes(hass, "automation.test")["current"] == 0


async def test_switching_off_ends_the_sunrise(hass, automate):
    wire, ring = await dawn(hass, automate)
    ring()
    await reaches(hass, 51)
    await wire.until(any)
    await turn_off(hass)
    await eventually_async(lambda: attributes(hass, "automation.test")["current"] == 0)
    assert state(hass) == "off"


async def test_sunrise_leaves_a_lit_light_alone(hass, automate):
    _, ring = await dawn(hass, automate)
    await turn_on(hass, rgb_color=BLUE)
    ring()
    await hass.async_block_till_done()
    assert attributes(hass)["rgb_color"] == BLUE


async def test_progress_bar_follows_a_sensor(hass, automate, caplog):
    wire = await automate("progress_bar", sensor="sensor.tank", empty=20, full=80, color=list(RED))
    for value, lit in (("50", 3), ("unavailable", 3), ("1e3", 6), ("-4", 0), ("30.0", 1)):
        hass.states.async_set("sensor.tank", value)
        await hass.async_block_till_done()
        await wire.until(grb(RED) * lit + grb(DARK) * (6 - lit))
    assert "Error" not in caplog.text


async def test_progress_bar_can_wait_for_the_light(hass, automate):
    wire = await automate("progress_bar", sensor="sensor.tank", only_while_on=True)
    hass.states.async_set("sensor.tank", "10")
    await hass.async_block_till_done()
    assert state(hass) == "off"
    await turn_on(hass)
    hass.states.async_set("sensor.tank", "50")
    await wire.until(grb(GREEN) * 3 + grb(DARK) * 3)

    await turn_off(hass)
    hass.states.async_set("sensor.tank", "100")
    await hass.async_block_till_done()
    await turn_on(hass)
    await wire.until(grb(GREEN) * 6)
