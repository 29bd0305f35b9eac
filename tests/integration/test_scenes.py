"""A scene brings back the same pixels whatever its order and whatever came before."""

from copy import deepcopy
from itertools import permutations, product

import pytest
from homeassistant.core import Context
from homeassistant.setup import async_setup_component

from tests.integration.common import (
    HALVES,
    WITH_REST,
    add_local,
    attributes,
    call,
    enable_all,
    state,
    turn_off,
    turn_on,
)
from tests.rig.colors import BLUE, GREEN, RED, grb

STRIP, LEFT, RIGHT = LIGHTS = ("light.desk", "light.desk_left", "light.desk_right")
# Each is a list of commands to a dark strip; None switches a light off.
STILL = {
    "dark": [],
    "one colour": [(STRIP, {"rgb_color": RED})],
    "one segment": [(RIGHT, {"color_temp_kelvin": 2700, "brightness": 80})],
    "all but one segment": [(STRIP, {"rgb_color": RED}), (LEFT, None)],
    "three colours": [
        (STRIP, {"rgb_color": GREEN, "brightness": 100}),
        (LEFT, {"rgb_color": RED}),
        (RIGHT, {"rgb_color": BLUE}),
    ],
}
MOVING = {
    "an effect": [(STRIP, {"effect": "rainbow"})],
    "an effect around a colour": [(STRIP, {"effect": "plasma"}), (LEFT, {"rgb_color": RED})],
    "an effect in a colour": [(STRIP, {"rgb_color": RED}), (RIGHT, {"effect": "rainbow"})],
}
STARTS = {
    name: (STILL | MOVING)[name]
    for name in ("dark", "one colour", "three colours", "an effect around a colour")
}


@pytest.fixture(autouse=True)
async def scene_actions(hass, on_pi):
    assert await async_setup_component(hass, "scene", {})
    await hass.async_block_till_done()  # The actions come with a platform that loads afterwards.


async def arrange(hass, commands):
    await turn_on(hass, rgb_color=(9, 9, 9), brightness=255, effect="off")
    await turn_off(hass)
    for light, data in commands:
        await (turn_off(hass, light) if data is None else turn_on(hass, light, **data))


def snapshot(hass):
    return {
        light: {"state": hass.states.get(light).state, **attributes(hass, light)}
        for light in LIGHTS
    }


async def settled(hass, wire):
    """Return the frame that shows the present state: one that began after a marker frame."""
    await call(hass, "select.select_option", "select.desk_test_pattern", option="blue")
    marker = await wire.until(grb((0, 0, 128)) * 6)
    await call(hass, "select.select_option", "select.desk_test_pattern", option="off")
    return (await wire.until(lambda data: data != marker.data)).data


async def replay_in_every_order(hass, wire, scenes):
    hass.loop.set_debug(False)  # Thousands of calls follow.
    for name, commands in scenes.items():
        await arrange(hass, commands)
        scene, pixels = snapshot(hass), await settled(hass, wire)
        for before, start in STARTS.items():
            for order in permutations(LIGHTS):
                await arrange(hass, start)
                entities = {light: dict(scene[light]) for light in order}
                await hass.services.async_call("scene", "apply", {"entities": entities}, True)
                assert snapshot(hass) == scene, f"{name}, after {before}, as {order}"
            await wire.until(pixels)
            wire.clear()


@pytest.mark.parametrize("segments", [WITH_REST, HALVES], ids=["with rest", "halves"])
async def test_still_scenes(hass, add_strip, segments):
    await replay_in_every_order(hass, await add_strip(segment=segments), STILL)


@pytest.mark.parametrize("segments", [WITH_REST, HALVES], ids=["with rest", "halves"])
async def test_scenes_with_effects(hass, on_pi, clock, segments):
    await add_local(hass, segment=segments)
    await replay_in_every_order(hass, on_pi.wire(), MOVING)


async def test_a_snapshot_undoes_a_notification(hass, add_strip):
    wire = await add_strip(segment=WITH_REST)
    await arrange(hass, STILL["three colours"])
    await call(hass, "sk6812.set_pixels", RIGHT, pixels=[1], color=RED)
    pixels = grb(*[(100, 0, 0)] * 2, *[(0, 100, 0)] * 2, (0, 0, 100), (100, 0, 0))
    for order in permutations(LIGHTS):
        data = {"scene_id": "before", "snapshot_entities": list(order)}
        await hass.services.async_call("scene", "create", data, True)
        await turn_on(hass, effect="rainbow", brightness=255)
        await wire.until(lambda data: max(data) > 100)
        await call(hass, "scene.turn_on", "scene.before")
        await wire.until(pixels)


async def apply(hass, entities):
    await hass.services.async_call("scene", "apply", {"entities": entities}, True)


@pytest.mark.parametrize("segments", [WITH_REST, HALVES], ids=["with rest", "halves"])
@pytest.mark.parametrize(
    ("entity", "action", "field", "values"),
    [
        ("number.desk{}_effect_speed", "number.set_value", "value", (20, 80)),
        ("select.desk{}_palette", "select.select_option", "option", ("ice", "fire")),
    ],
    ids=["speed", "palette"],
)
async def test_tunings_from_any_start(hass, add_strip, segments, entity, action, field, values):
    async def tune(settings):
        for control, value in zip(controls, settings, strict=True):
            await call(hass, action, control, **{field: value})
        return {control: state(hass, control) for control in controls}

    await add_strip(segment=segments)
    await enable_all(hass)
    hass.loop.set_debug(False)
    controls = [entity.format(part) for part in ("", "_left", "_right")]
    for wanted in product(values[:1], values, values):
        scene = await tune(wanted)
        for start, order in product(product(values, repeat=3), (controls, controls[::-1])):
            await tune(start)
            await apply(hass, {control: scene[control] for control in order})
            assert {control: state(hass, control) for control in controls} == scene, (start, order)


async def test_a_stored_scene_spares_its_segments_and_a_later_step_does_not(hass, add_strip):
    await add_strip(segment=WITH_REST)
    await enable_all(hass)
    speeds = [f"number.desk{part}_effect_speed" for part in ("", "_left", "_right")]
    entities = {speeds[1]: "50", speeds[0]: "20"}
    await hass.services.async_call("scene", "create", {"scene_id": "a", "entities": entities}, True)
    script = Context()
    await hass.services.async_call("scene", "turn_on", {"entity_id": "scene.a"}, True, script)
    assert [state(hass, speed) for speed in speeds] == ["20", "50", "20"]
    step = {"entity_id": speeds[0], "value": 70}
    await hass.services.async_call("number", "set_value", step, True, script)
    assert [state(hass, speed) for speed in speeds] == ["70"] * 3


async def test_a_preset_in_a_scene_holds_the_whole_strip(hass, add_strip):
    wire = await add_strip(segment=WITH_REST)
    await call(hass, "sk6812.set_pixels", RIGHT, colors=[RED, BLUE])
    await call(hass, "sk6812.set_effect", LEFT, speed=90)
    await call(hass, "sk6812.save_preset", STRIP, name="Flag")
    scene = {"select.desk_preset": "Flag", "number.desk_effect_speed": "50", **snapshot(hass)}
    for order in (list(scene), list(scene)[::-1]):
        await call(hass, "sk6812.set_pixels", STRIP, color=GREEN)
        await call(hass, "sk6812.set_effect", STRIP, speed=10)
        await apply(hass, deepcopy({entity_id: scene[entity_id] for entity_id in order}))
        await wire.until(bytes(12) + grb(RED, BLUE))
        assert state(hass, "select.desk_preset") == "Flag"


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize(
    "entities", [{"select.desk_preset": "Dark"}, {"number.desk_master_dimmer": "0"}], ids=str
)
async def test_a_scenes_transition_fades_a_preset_and_the_master(
    hass, on_pi, clock, entities, stored
):
    await add_local(hass)
    await call(hass, "sk6812.save_preset", STRIP, name="Dark")
    await turn_on(hass, rgb_color=RED)
    await hass.services.async_call("scene", "create", {"scene_id": "a", "entities": entities}, True)
    if stored:
        await call(hass, "scene.turn_on", "scene.a", transition="100")
    else:
        data = {"entities": entities, "transition": 100}
        await hass.services.async_call("scene", "apply", data, True)
    clock.now += 50
    await on_pi.wire().until(lambda data: 100 < data[1] < 150)
