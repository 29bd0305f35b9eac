"""The first release's integration with today's node, and then upgraded in place."""

import asyncio

from tests.rig.colors import BLUE, DARK, GREEN, RED, grb
from tests.rig.hass import Hass
from tests.rig.hass_config import copy_integration
from tests.rig.hass_released import Released
from tests.rig.node import Node

NODE = """
[web]
listen = "127.0.0.1:6812"
[[strip]]
name = "Panel"
output = "{output}"
pixels = 11
gamma = 1
dither = false
transition = 0
layout = {{ skip = [0], width = 2 }}
segment = [{{ name = "Edge", x = 0, y = 0, width = 1, height = 2 }}]
"""
DESK = {
    "name": "Desk",
    "pixels": 4,
    "output": "spi",
    "color": {"gamma": 1, "dither": False, "balance": ["1", "1", "0.2"]},
    "behavior": {"transition": 0},
    "dmx": {"protocols": ["sacn"], "universe": 7},
}


async def use_the_node(hass, node, wire):
    await hass.flow({"next_step_id": "node"}, {"host": "127.0.0.1", "token": node.token})
    await hass.until_state("light.panel_edge", "off")
    # Whatever the node can do now, the old integration shows a state for it.
    for command in (
        {"type": "tune", "light": "edge", "colors": [RED, BLUE]},
        {"type": "text", "text": "Hi"},
        {"type": "pattern", "name": "layout"},
        {"type": "save_preset", "name": "Hi"},
    ):
        await asyncio.to_thread(node.api, "strips/panel", **command)
    await hass.until_state("light.panel", "on")
    await hass.call("light.turn_on", entity_id="light.panel", rgb_color=RED, effect="off")
    await hass.call("sk6812.set_pixels", entity_id="light.panel_edge", colors=[GREEN, BLUE])
    await wire.until(grb(DARK, GREEN, RED, RED, BLUE, *[RED] * 6))


async def use_a_local_strip(hass):
    entry = (await hass.flow({"next_step_id": "strip"}, DESK))["result"]["entry_id"]
    await hass.until_state("light.desk", "off")
    segment = {"name": "End", "start": 2, "pixels": 2, "reverse": True}
    await hass.flow(segment, handler=[entry, "segment"], kind="subentries/flow")
    await hass.until_state("light.desk_end", "off")
    await hass.call("light.turn_on", entity_id="light.desk", rgb_color=RED)
    await hass.call("sk6812.set_pixels", entity_id="light.desk_end", colors=[GREEN, BLUE])
    await hass.call("number.set_value", entity_id="number.desk_effect_speed", value=80)
    await hass.call("select.select_option", entity_id="select.desk_palette", option="ice")
    await hass.call("switch.turn_off", entity_id="switch.desk_allow_live")


async def controls(hass):
    """Return the state of every entity that a person sets."""
    return {
        entity_id: (state["state"], *map(state["attributes"].get, ("effect", "rgb_color")))
        for entity_id, state in (await hass.states()).items()
        if entity_id.startswith(("light.", "number.", "select.", "switch.desk"))
    }


async def test_the_released_integration_runs_a_new_node_and_is_upgraded_whole(pi, tmp_path):
    released, output = Released(tmp_path / "released"), pi.add_spi("3.0")
    desk, pixels = pi.wire(), grb(RED, RED, (0, 0, 51), GREEN)
    hass = Hass(tmp_path / "hass")
    copy_integration(tmp_path / "hass", released.integration)
    with Node(tmp_path / "node", NODE.format(output=output)) as node:
        async with hass:
            await use_the_node(hass, node, pi.wire(output))
            await use_a_local_strip(hass)
            await desk.until(pixels)
            before, entities = await controls(hass), (await hass.states()).keys()
            assert "select.panel_preset" not in entities

            await asyncio.to_thread(hass.stop)
            desk.clear()
            copy_integration(tmp_path / "hass")
            await hass.start()
            await hass.until_state("number.desk_master_dimmer", "100")
            await hass.until_state("number.panel_master_dimmer", "100")
            await desk.until(pixels)
            assert before.items() <= (await controls(hass)).items()
            after = await hass.states()
            assert entities <= after.keys()
            assert after["select.panel_preset"]["attributes"]["options"] == ["Hi"]
            assert "unavailable" not in {state["state"] for state in after.values()}
        assert not hass.faults()
