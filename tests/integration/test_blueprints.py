"""The blueprints, run as automations."""

import asyncio
import shutil
from datetime import timedelta
from pathlib import Path

import pytest
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from tests.integration.common import add_local, attributes, fire_timers, state, turn_off, turn_on
from tests.rig.colors import BLUE, DARK, GREEN, RED, grb
from tests.rig.waiting import eventually_async

BLUEPRINTS = Path(__file__).parents[2] / "blueprints"
EVERY_DAY = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
MATRIX = {"pixels": 25, "layout": {"width": 5}}


@pytest.fixture
def automate(hass, on_pi, tmp_path):
    hass.config.config_dir = str(tmp_path)
    shutil.copytree(BLUEPRINTS, tmp_path / "blueprints")

    async def automate(name, strip=(), **inputs):
        await add_local(hass, **dict(strip))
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
    await eventually_async(lambda: attributes(hass).get("brightness") == brightness)
    for _ in range(100):  # The automation's next steps take turns of the loop, but no time.
        await asyncio.sleep(0)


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


@pytest.mark.parametrize(
    "by_hand",
    [{"brightness": 0}, {"brightness": 200}, {"rgb_color": BLUE}, {"effect": "breathe"}],
    ids=str,
)
async def test_a_change_by_hand_ends_the_sunrise(hass, automate, by_hand):
    wire, ring = await dawn(hass, automate)
    ring()
    await reaches(hass, 51)
    await wire.until(any)
    await turn_on(hass, **by_hand)
    chosen = hass.states.get("light.desk")
    await eventually_async(lambda: attributes(hass, "automation.test")["current"] == 0)
    assert hass.states.get("light.desk") is chosen


async def test_the_sunrise_waits_for_a_light_that_is_away(hass, automate):
    _, ring = await dawn(hass, automate)
    ring()
    await reaches(hass, 51)
    (entry,) = hass.config_entries.async_entries("sk6812")
    await hass.config_entries.async_unload(entry.entry_id)
    skip_ahead(hass, minutes=10, seconds=1)
    await hass.config_entries.async_setup(entry.entry_id)
    await reaches(hass, 122)


async def test_sunrise_leaves_a_lit_light_alone(hass, automate):
    _, ring = await dawn(hass, automate)
    await turn_on(hass, rgb_color=BLUE)
    ring()
    await hass.async_block_till_done()
    assert attributes(hass)["rgb_color"] == BLUE


async def test_progress_bar_follows_a_sensor(hass, automate, caplog):
    await sense(hass, "20")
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


async def reload(hass):
    (entry,) = hass.config_entries.async_entries("sk6812")
    await hass.config_entries.async_reload(entry.entry_id)
    await hass.async_block_till_done()


async def sense(hass, *values, **details):
    for value in values:
        hass.states.async_set("sensor.tank", value, details)
        await hass.async_block_till_done()


@pytest.mark.parametrize("by_hand", [{"brightness": 0}, {"rgb_color": BLUE}], ids=str)
async def test_no_outage_brings_back_a_bar_that_was_put_away(hass, automate, by_hand):
    wire = await automate("progress_bar", sensor="sensor.tank")
    await sense(hass, "0", "50")
    await turn_on(hass, **by_hand)
    chosen = attributes(hass)
    await reload(hass)
    await sense(hass, "unavailable", "unknown", "50")
    hass.states.async_remove("sensor.tank")  # As when it loads late, or its YAML is reloaded.
    await sense(hass, "50")
    assert attributes(hass) == chosen
    await sense(hass, "100")
    await wire.until(grb(GREEN) * 6)


async def test_a_bar_catches_up_after_an_outage(hass, automate):
    wire = await automate("progress_bar", sensor="sensor.tank")
    await sense(hass, "0", "50")
    (entry,) = hass.config_entries.async_entries("sk6812")
    await hass.config_entries.async_unload(entry.entry_id)
    await sense(hass, "100")
    await hass.config_entries.async_setup(entry.entry_id)
    await wire.until(grb(GREEN) * 6)


def text(hass):
    (entry,) = hass.config_entries.async_entries("sk6812")
    return entry.runtime_data[entry.entry_id].state.texts.get("_rest")


async def test_the_clock_starts_by_itself_and_gives_way(hass, automate):
    wire = await automate("clock", MATRIX, format="%Y.0%%")
    await fire_timers(hass, 61)
    assert text(hass) == dt_util.now().strftime("%Y.0%%")
    await wire.until(any)
    await turn_off(hass)
    await fire_timers(hass, 122)
    await reload(hass)
    assert state(hass) == "off"


@pytest.mark.parametrize(
    ("inputs", "written"), [({"label": "Tank"}, "Tank 21.50°C"), ({"with_unit": False}, "21.50")]
)
async def test_a_reading_is_shown_while_the_light_shows_text(hass, automate, inputs, written):
    await automate("sensor_reading", MATRIX, sensor="sensor.tank", **inputs)
    await sense(hass, "3", "unavailable")
    assert text(hass).endswith("--")
    await turn_on(hass, effect="fire")
    await sense(hass, "21.50", unit_of_measurement="°C")
    assert attributes(hass)["effect"] == "fire"
    await turn_on(hass, effect="text")
    await hass.async_block_till_done()
    assert text(hass) == written


@pytest.mark.parametrize(
    ("name", "inputs"), [("clock", {}), ("sensor_reading", {"sensor": "sensor.tank"})]
)
async def test_text_starts_once_saved_and_waits_for_its_light(hass, automate, name, inputs):
    async def save():
        hass.bus.async_fire("automation_reloaded")
        await hass.async_block_till_done()

    await automate(name, MATRIX, **inputs)
    (entry,) = hass.config_entries.async_entries("sk6812")
    await hass.config_entries.async_unload(entry.entry_id)
    await sense(hass, "3")
    await fire_timers(hass, 61)
    await hass.config_entries.async_setup(entry.entry_id)
    await save()
    assert attributes(hass)["effect"] == "text"
    await turn_off(hass)
    await save()
    assert state(hass) == "off"
