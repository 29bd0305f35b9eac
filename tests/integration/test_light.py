"""Lights, on a local strip and on a node."""

import asyncio
import random
from itertools import permutations

import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.integration.common import (
    HALVES,
    WITH_REST,
    add_local,
    attributes,
    call,
    state,
    turn_off,
    turn_on,
    until_state,
)
from tests.rig.colors import BLUE, DARK, GREEN, RED, grb


async def test_switches_dims_and_colours(hass, add_strip):
    wire = await add_strip()
    assert state(hass) == "off"
    assert attributes(hass)["supported_color_modes"] == ["color_temp", "rgb"]

    await turn_on(hass, rgb_color=(255, 100, 5))
    assert (state(hass), attributes(hass)["rgb_color"]) == ("on", (255, 100, 5))
    await wire.until(grb((255, 100, 5)) * 6)

    await turn_on(hass, brightness=51)
    assert attributes(hass)["brightness"] == 51
    await wire.until(grb((51, 20, 1)) * 6)

    await turn_off(hass)
    assert state(hass) == "off"
    await wire.until(grb(DARK) * 6)

    await call(hass, "light.toggle", "light.desk")
    await wire.until(grb((51, 20, 1)) * 6)


async def test_the_lowest_brightness_is_lit(hass, add_strip):
    wire = await add_strip(gamma=2.8)
    await turn_on(hass, rgb_color=BLUE, brightness=1)
    await wire.until(grb((0, 0, 1)) * 6)


async def test_whites_use_the_white_led(hass, add_strip):
    wire = await add_strip(chip="sk6812-rgbw", white_kelvin=3000, pixels=1)
    assert attributes(hass)["supported_color_modes"] == ["color_temp", "rgb", "rgbw"]

    await turn_on(hass, color_temp_kelvin=3000)
    assert attributes(hass)["color_mode"] == "color_temp"
    await wire.until(grb((0, 0, 0, 255)))

    await turn_on(hass, color_temp_kelvin=6500)
    await wire.until(lambda data: data[1] == 0 and data[2] > data[0] > 0 and data[3])
    await turn_on(hass, color_temp_kelvin=2200)
    await wire.until(lambda data: data[1] > data[0] and data[2] == 0 and data[3])

    await turn_on(hass, rgbw_color=(1, 2, 3, 4))
    assert attributes(hass)["rgbw_color"] == (1, 2, 3, 4)
    await wire.until([2, 1, 3, 4])

    await turn_on(hass, hs_color=(0, 50))
    assert attributes(hass)["color_mode"] == "rgb"
    await wire.until(lambda data: data[3] > 50 and data[1] > data[0])

    for asked, reported in ((0, 2000), (40000, 6500)):
        await turn_on(hass, color_temp_kelvin=asked)
        assert attributes(hass)["color_temp_kelvin"] == reported


async def test_segments_and_the_strip_report_the_leds(hass, add_strip):
    wire = await add_strip(segment=WITH_REST)
    lights = ("light.desk", "light.desk_left", "light.desk_right")

    await turn_on(hass, "light.desk_left", rgb_color=RED)
    assert [state(hass, light) for light in lights] == ["on", "on", "off"]
    await wire.until(grb(RED, RED, DARK, DARK, DARK, DARK))

    await turn_on(hass, rgb_color=BLUE)
    assert [attributes(hass, light)["rgb_color"] for light in lights] == [BLUE] * 3
    await wire.until(grb(BLUE) * 6)

    await turn_off(hass, "light.desk_right")
    assert attributes(hass)["effect"] == "segments"
    await wire.until(grb(BLUE, BLUE, BLUE, BLUE, DARK, DARK))

    await turn_off(hass)
    assert [state(hass, light) for light in lights] == ["off"] * 3
    await wire.until(grb(DARK) * 6)


async def test_the_states_match_the_leds_after_any_commands(hass, add_strip):
    def reported(light):
        if state(hass, light) == "off":
            return bytes(3)
        return grb(attributes(hass, light)["rgb_color"]).replace(
            b"\xff", bytes([attributes(hass, light)["brightness"]])
        )

    wire, dice = await add_strip(segment=HALVES), random.Random(6812)
    left, right = halves = ("light.desk_left", "light.desk_right")
    await turn_on(hass, rgb_color=RED)
    for _ in range(60):
        action, data = dice.choice(
            [
                ("turn_on", {"rgb_color": dice.choice([RED, GREEN, BLUE])}),
                ("turn_on", {"brightness": dice.randrange(256)}),
                ("turn_off", {}),
                ("toggle", {}),
            ]
        )
        await call(hass, f"light.{action}", dice.choice(["light.desk", *halves]), **data)
        frame = await wire.until(reported(left) * 3 + reported(right) * 3)
        assert (state(hass) == "on") == any(frame.data)


async def test_effects_run_and_follow_their_controls(hass, add_strip):
    wire = await add_strip()
    assert len(attributes(hass)["effect_list"]) > 20

    await turn_on(hass, effect="rainbow")
    assert attributes(hass)["effect"] == "rainbow"
    first = await wire.until(lambda data: data[:3] != data[9:12])
    await wire.until(lambda data: data != first.data)

    await turn_on(hass, effect="plasma")
    await call(hass, "select.select_option", "select.desk_palette", option="fire")
    await call(hass, "number.set_value", "number.desk_effect_speed", value=80)
    await call(hass, "number.set_value", "number.desk_effect_intensity", value=20.4)
    assert state(hass, "select.desk_palette") == "fire"
    assert state(hass, "number.desk_effect_speed") == "80"
    assert state(hass, "number.desk_effect_intensity") == "20"
    await wire.until(lambda data: sum(data[1::3]) > 3 * sum(data[2::3]))
    await call(hass, "select.select_option", "select.desk_palette", option="ocean")
    await wire.until(lambda data: sum(data[2::3]) > 2 * sum(data[1::3]))

    with pytest.raises(ServiceValidationError, match="Did you mean 'candle'"):
        await turn_on(hass, effect="candel")
    assert attributes(hass)["effect"] == "plasma"

    await turn_on(hass, rgb_color=GREEN)
    assert attributes(hass)["effect"] == "off"
    await wire.until(grb(GREEN) * 6)


async def test_a_flash_leaves_the_light_as_it_was(hass, add_strip):
    wire = await add_strip(segment=HALVES)
    await turn_on(hass, rgb_color=BLUE)
    await turn_off(hass)

    await turn_on(hass, "light.desk_left", flash="long", rgb_color=RED)
    await wire.until(grb(RED) * 3 + grb(DARK) * 3)
    await wire.until(grb(DARK) * 6)
    assert state(hass, "light.desk_left") == "off"

    await turn_on(hass)
    assert attributes(hass, "light.desk_left")["rgb_color"] == BLUE
    await turn_off(hass, flash="long")
    assert state(hass) == "off"
    await wire.until(grb(DARK) * 6)
    await wire.until(grb(BLUE) * 6)


async def test_a_transition_passes_through_the_levels_between(hass, add_strip):
    wire = await add_strip()
    await turn_on(hass, rgb_color=RED, transition=60)
    assert attributes(hass)["brightness"] == 255
    await wire.until(lambda data: 0 < data[1] < 255)
    await turn_on(hass, transition=0)
    await wire.until(grb(RED) * 6)
    await turn_off(hass, transition=60)
    await wire.until(lambda data: 0 < data[1] < 255)


async def test_a_fade_can_last_hours_and_has_a_default(hass, on_pi, clock):
    await add_local(hass, transition=10)
    wire = on_pi.wire()
    await turn_on(hass, rgb_color=RED)
    clock.now += 5
    await wire.until(lambda data: 100 < data[1] < 155)
    clock.now += 5
    await wire.until(grb(RED) * 6)

    await turn_off(hass, transition=7200)
    clock.now += 3600
    await wire.until(lambda data: 50 < data[1] < 200)
    clock.now += 3600
    await wire.until(grb(DARK) * 6)


async def test_identify_and_test_patterns(hass, add_strip):
    wire = await add_strip()
    await call(hass, "select.select_option", "select.desk_test_pattern", option="green")
    assert state(hass, "select.desk_test_pattern") == "green"
    await wire.until(grb((0, 128, 0)) * 6)
    await call(hass, "select.select_option", "select.desk_test_pattern", option="off")
    await wire.until(grb(DARK) * 6)

    await call(hass, "button.press", "button.desk_identify")
    await wire.until(lambda _: bytes([128] * 18) in [frame.data for frame in wire.frames()])
    assert state(hass) == "off"


async def test_a_failing_output_is_unavailable_until_it_recovers(hass, add_strip, on_pi):
    wire = await add_strip(segment=HALVES)
    on_pi.fail_spi()
    await turn_on(hass, rgb_color=RED)
    await until_state(hass, "light.desk", "unavailable")
    assert {entity.state for entity in hass.states.async_all()} == {"unavailable"}

    on_pi.fail_spi(False)
    await until_state(hass, "light.desk", "on")
    assert "unavailable" not in {entity.state for entity in hass.states.async_all()}
    await wire.until(grb(RED) * 6)


@pytest.mark.parametrize(
    ("action", "data", "levels"),
    [
        ("turn_on", {"brightness_step": 10}, (60, 110, 10)),
        ("toggle", {}, (0, 0, 100)),
    ],
)
async def test_in_one_call_a_segment_has_the_last_word(hass, add_strip, action, data, levels):
    """An area or a label targets the strip with its segments, in no fixed order."""
    wire = await add_strip(segment=WITH_REST)
    for order in permutations(("light.desk", "light.desk_left", "light.desk_right")):
        await turn_on(hass, rgb_color=RED, brightness=50)
        await turn_on(hass, ["light.desk_left", "light.desk_right"], brightness=100)
        await turn_off(hass, "light.desk_right")
        await asyncio.gather(*(call(hass, f"light.{action}", light, **data) for light in order))
        rest, left, right = ((level, 0, 0) for level in levels)
        await wire.until(grb(left, left, rest, rest, right, right))
        wire.clear()


async def test_one_call_toggles_and_steps_a_strip_and_its_segments_once(hass, add_strip):
    wire = await add_strip(segment=WITH_REST)
    await turn_on(hass, rgb_color=RED, brightness=50)
    await turn_on(hass, "all", brightness_step=10)
    await wire.until(grb((60, 0, 0)) * 6)
    for level in (0, 60):
        await call(hass, "light.toggle", "all")
        await wire.until(grb((level, 0, 0)) * 6)
