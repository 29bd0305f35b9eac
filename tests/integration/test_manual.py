"""Every YAML example in the manual, run as it is written, with default settings."""

import re
from pathlib import Path

import pytest
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.script import Script
from homeassistant.setup import async_setup_component
from homeassistant.util.yaml import parse_yaml

from tests.integration.common import SACN, add_local, attributes, pair, state, turn_on, until_state
from tests.rig.packets import Console

DOCS = Path(__file__).parents[2] / "docs"
EXAMPLES = [
    parse_yaml(text)
    for page in ("home-assistant", "effects")
    for text in re.findall(r"```yaml\n(.*?)```", (DOCS / f"{page}.md").read_text(), re.DOTALL)
]
ACTIONS = [example for example in EXAMPLES if "action" in example]
AUTOMATIONS = [example for example in EXAMPLES if "action" not in example]
DEFAULTS = {"gamma": 2.2, "dither": True, "transition": 0.4}
DESK = {"pixels": 60, "segment": [{"name": "Left", "start": 0, "pixels": 30}], "dmx": SACN}
PANEL = {"name": "Panel", "pixels": 256, "layout": {"width": 32}, "output": "spi:/dev/spidev1.0"}
CEILING = {"name": "Ceiling", "output": "virtual"}


@pytest.fixture(params=["local", "node"])
async def wires(request, hass, on_pi, start_node):
    strips = [DEFAULTS | strip for strip in (DESK, PANEL, CEILING)]
    if request.param == "node":
        await pair(hass, await start_node(*strips))
    else:
        for strip in strips:
            await add_local(hass, **strip)
    return {"desk": on_pi.wire(), "panel": on_pi.wire(PANEL["output"])}


async def test_each_action_lights_its_strip(hass, wires):
    assert ACTIONS
    for action in ACTIONS:
        light = action["target"]["entity_id"]
        wire = wires[light.removeprefix("light.").partition("_")[0]]
        dark = {"entity_id": "all", "transition": 0}
        await hass.services.async_call("light", "turn_off", dark, True)
        await wire.until(lambda data: not any(data))
        await Script(hass, cv.SCRIPT_SCHEMA(action), "Example", "script").async_run()
        await wire.until(any)
        assert attributes(hass, light)["effect"] in (action["data"].get("effect"), "pixels", "text")


async def test_the_automations(hass, wires):
    assert await async_setup_component(hass, "automation", {"automation": AUTOMATIONS})
    assert [one.state for one in hass.states.async_all("automation")] == ["on", "on"]
    hass.states.async_set("binary_sensor.doorbell", "on")
    await wires["desk"].until(lambda data: data[2] and not data[0] and not data[1])
    assert state(hass) == "off"

    await turn_on(hass, "light.ceiling")
    with Console().showing(bytes(180), 1):
        await until_state(hass, "light.ceiling", "off")
