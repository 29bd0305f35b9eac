"""Whatever was sent, and whatever setting then changes, the lights work and tell the truth."""

import random

import pytest

from tests.integration.common import (
    HALVES,
    add_local,
    answer,
    attributes,
    call,
    open_reconfigure,
    pair,
    state,
    submit,
    turn_off,
    turn_on,
)
from tests.rig.colors import BLUE, RED
from tests.rig.waiting import eventually_async

LIGHTS = ("light.desk", "light.desk_left", "light.desk_right")
COMMANDS = (
    ("light.turn_on", {"rgbw_color": (255, 0, 0, 90)}),
    ("light.turn_on", {"color_temp_kelvin": 2700, "brightness": 3, "transition": 600}),
    ("sk6812.set_effect", {"effect": "chase", "color": (0, 0, 255, 255)}),
    ("sk6812.set_effect", {"effect": "plasma", "colors": [RED, BLUE]}),
    ("sk6812.set_pixels", {"colors": [(1, 2, 3, 4), RED]}),
    ("light.turn_off", {}),
)


@pytest.mark.parametrize("where", ["local", "node"])
async def test_commands_and_new_settings_in_any_order(hass, on_pi, start_node, where):
    async def reconfigure(pixels, chip, layout):
        form = await open_reconfigure(hass, entry)
        if where == "node":
            form = await answer(hass, form, next_step_id="change_strip")
        await submit(hass, form, pixels=pixels, chip=chip, layout=layout)

        def taken():
            strips = getattr(entry, "runtime_data", {}).values()
            return [strip.info.leds for strip in strips] == [pixels]

        await eventually_async(taken)
        await hass.async_block_till_done()

    if where == "local":
        entry = await add_local(hass, segment=HALVES)
    else:
        entry = await pair(hass, await start_node({"segment": HALVES}, edit=True))
    dice, wire = random.Random(6812), on_pi.wire()
    for turn, pixels in enumerate(dice.sample(range(8, 40, 2), 8)):
        for action, data in dice.sample(COMMANDS, 3):
            await call(hass, action, dice.choice(LIGHTS), **data)
        await call(hass, "sk6812.save_preset", "light.desk", name="Last")
        before = [state(hass, light) for light in LIGHTS[1:]]
        chip, colors = (("sk6812-rgbw", 4), ("sk6812", 3))[turn % 2]
        await reconfigure(pixels, chip, {"width": dice.choice([None, 2])})
        assert [state(hass, light) for light in LIGHTS[1:]] == before

        await turn_on(hass, rgb_color=RED, brightness=255, effect="off")
        await wire.until(bytes((0, 255, 0, 0)[:colors]) * pixels)
        await turn_off(hass)
        await wire.until(bytes(colors * pixels))
        await call(hass, "sk6812.recall_preset", "light.desk", name="Last")
        for light, was in zip(LIGHTS[1:], before, strict=True):
            shown = attributes(hass, light)
            assert state(hass, light) == was
            assert shown["color_mode"] in (None, *shown["supported_color_modes"])
