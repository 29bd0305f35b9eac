"""A node of the first release, which has fewer features and a few faults of its own."""

import asyncio

import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.integration.common import (
    HALVES,
    SACN,
    attributes,
    call,
    open_reconfigure,
    open_segment,
    pair,
    repairs,
    state,
    toml,
    turn_off,
    turn_on,
    until_state,
)
from tests.rig.colors import BLUE, DARK, RED, grb
from tests.rig.hass_released import Released
from tests.rig.waiting import eventually_async


@pytest.fixture
def start_released(start_node, tmp_path):
    command = Released(tmp_path / "released").node_command
    return lambda settings: start_node(settings, command=command)


async def test_what_it_has_works_and_the_rest_is_not_offered(hass, on_pi, start_released):
    entry = await pair(hass, await start_released({"segment": HALVES, "dmx": SACN}))
    await turn_on(hass, "light.desk_left", rgb_color=RED)
    await call(hass, "sk6812.set_pixels", "light.desk_right", pixels=[2], color=BLUE)
    await on_pi.wire().until(grb(RED, RED, RED, DARK, DARK, BLUE))
    await call(hass, "number.set_value", "number.desk_effect_speed", value=70)
    await call(hass, "sk6812.set_effect", "light.desk", effect="plasma", palette="ice")
    assert (attributes(hass, "light.desk_left")["effect"], state(hass, "select.desk_palette")) == (
        "plasma",
        "ice",
    )
    assert state(hass, "number.desk_effect_speed") == "70"

    assert state(hass, "select.desk_preset") is state(hass, "number.desk_master_dimmer") is None
    assert "layout" not in attributes(hass, "select.desk_test_pattern")["options"]
    for action, light, data in (
        ("set_effect", "light.desk_left", {"effect": "fire", "speed": 1}),
        ("set_effect", "light.desk", {"colors": [RED, BLUE]}),
        ("show_text", "light.desk", {"text": "Hi"}),
        ("save_preset", "light.desk", {"name": "Mine"}),
    ):
        with pytest.raises(ServiceValidationError, match="Update sk6812 on the node"):
            await call(hass, f"sk6812.{action}", light, **data)
    assert attributes(hass, "light.desk_left")["effect"] == "plasma"
    assert (await open_reconfigure(hass, entry))["step_id"] == "node"
    assert (await open_segment(hass, entry))["reason"] == "read_only"


async def test_a_white_level_on_a_strip_that_lost_its_white_led(hass, on_pi, start_released):
    node = await start_released({"chip": "sk6812-rgbw"})
    await pair(hass, node)
    await turn_on(hass, rgbw_color=(255, 0, 0, 0))
    assert await asyncio.to_thread(node.reload, toml({}))
    await eventually_async(lambda: attributes(hass).get("color_mode") == "rgb")
    assert node.state()["looks"]["_rest"]["rgbw"]
    assert attributes(hass)["rgb_color"] == RED
    await on_pi.wire().until(grb(RED) * 6)
    await turn_off(hass)
    await on_pi.wire().until(grb(DARK) * 6)


async def test_a_failed_output_is_a_repair_and_a_lost_node_is_not(hass, on_pi, start_released):
    node = await start_released({})
    await pair(hass, node)
    on_pi.fail_spi()
    await eventually_async(lambda: "output_failed" in repairs(hass))
    on_pi.fail_spi(False)
    await until_state(hass, "light.desk", "off")
    await asyncio.to_thread(node.stop)
    await until_state(hass, "light.desk", "unavailable")
    assert not repairs(hass)
