"""Each segment's own tuning, presets, the master dimmer and text."""

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er

from tests.integration.common import (
    HALVES,
    WITH_REST,
    attributes,
    call,
    enable_all,
    state,
    turn_off,
    turn_on,
)
from tests.rig.colors import BLUE, DARK, GREEN, RED, grb

LEFT, RIGHT, PRESET = "light.desk_left", "light.desk_right", "select.desk_preset"
SPEEDS = [f"number.desk{part}_effect_speed" for part in ("", "_left", "_right")]


async def test_each_segment_runs_its_effect_in_its_own_colours(hass, add_strip):
    wire = await add_strip(segment=HALVES)
    await call(hass, "sk6812.set_effect", LEFT, effect="plasma", colors=["red", "#800000"])
    await call(hass, "sk6812.set_effect", RIGHT, effect="plasma", colors=[BLUE, BLUE], speed=9)

    def leds_lit(data):
        return [any(half[led::3]) for half in (data[:9], data[9:]) for led in range(3)]

    await wire.until(lambda data: leds_lit(data) == [0, 1, 0, 0, 0, 1])
    assert state(hass, "select.desk_palette") == "custom"

    await call(hass, "sk6812.set_effect", "light.desk", effect="off", color="lime", brightness=9)
    await wire.until(grb((0, 9, 0)) * 6)
    for data, words in (({"speed": 101}, "0 to 100"), ({"colors": [RED]}, "2 to 16")):
        with pytest.raises(ServiceValidationError, match=words):
            await call(hass, "sk6812.set_effect", LEFT, effect="fire", **data)
    assert attributes(hass)["effect"] == "off"


async def test_a_segments_controls_wait_to_be_enabled(hass, add_strip):
    await add_strip(segment=WITH_REST)
    assert [state(hass, speed) for speed in SPEEDS] == ["50", None, None]
    await enable_all(hass)
    await call(hass, "number.set_value", SPEEDS[1], value=80)
    await call(hass, "sk6812.set_effect", RIGHT, speed=20, palette="ice")
    assert [state(hass, speed) for speed in SPEEDS] == ["50", "80", "20"]
    assert (state(hass), state(hass, "select.desk_right_palette")) == ("off", "ice")
    await call(hass, "number.set_value", SPEEDS[0], value=10)
    assert [state(hass, speed) for speed in SPEEDS] == ["10"] * 3


async def test_presets_are_saved_recalled_left_and_deleted(hass, add_strip):
    wire = await add_strip(segment=HALVES)
    assert (state(hass, PRESET), attributes(hass, PRESET)["options"]) == ("unknown", [])
    await call(hass, "sk6812.set_pixels", RIGHT, colors=[RED, GREEN, BLUE])
    await call(hass, "sk6812.save_preset", "light.desk", name="Flag")
    assert state(hass, PRESET) == "Flag"
    await call(hass, "sk6812.set_pixels", "light.desk", color=RED)
    assert state(hass, PRESET) == "unknown"
    await call(hass, "sk6812.save_preset", LEFT, name=2026)

    await call(hass, "select.select_option", PRESET, option="Flag")
    await wire.until(grb(DARK, DARK, DARK, RED, GREEN, BLUE))
    await call(hass, "sk6812.recall_preset", "light.desk", name="2026", transition=0)
    await wire.until(grb(RED) * 6)

    await call(hass, "sk6812.delete_preset", "light.desk", name="2026")
    assert (state(hass, PRESET), attributes(hass, PRESET)["options"]) == ("unknown", ["Flag"])
    with pytest.raises(ServiceValidationError, match="'Flag'"):
        await call(hass, "sk6812.recall_preset", "light.desk", name="Flak")


async def test_a_preset_action_on_a_whole_area_acts_once(hass, add_strip):
    await add_strip(segment=HALVES)
    await call(hass, "sk6812.save_preset", "all", name="Dark")
    await call(hass, "sk6812.delete_preset", "all", name="Dark")
    assert attributes(hass, PRESET)["options"] == []


async def test_the_master_dims_what_is_lit(hass, add_strip):
    wire = await add_strip(segment=HALVES)
    await turn_on(hass, LEFT, rgb_color=RED)
    await call(hass, "number.set_value", "number.desk_master_dimmer", value=20)
    await wire.until(grb((51, 0, 0)) * 3 + grb(DARK) * 3)
    assert (attributes(hass, LEFT)["brightness"], state(hass, RIGHT)) == (255, "off")
    assert state(hass, "number.desk_master_dimmer") == "20"


async def test_text_is_written_on_a_matrix(hass, add_strip):
    wire = await add_strip(pixels=25, layout={"width": 5, "serpentine": False})
    await call(hass, "sk6812.show_text", "light.desk", text="T", color="blue")
    assert attributes(hass)["effect"] == "text"
    rows = [".###.", *["..#.."] * 4]
    await wire.until(grb(*(BLUE if dot == "#" else DARK for dot in "".join(rows))))
    with pytest.raises(ServiceValidationError, match="500"):
        await call(hass, "sk6812.show_text", "light.desk", text="x" * 501)


async def test_the_dialog_can_name_the_effect_while_the_parts_differ(hass, add_strip):
    await add_strip(segment=WITH_REST)
    registered, plain = er.async_get(hass).async_get("light.desk"), attributes(hass)["effect_list"]
    await turn_on(hass, effect="fire")
    await turn_off(hass, LEFT)
    assert attributes(hass)["effect_list"] == ["segments_fire", *plain]
    assert er.async_get(hass).async_get("light.desk") == registered
    await turn_on(hass, effect="fire")
    assert attributes(hass)["effect_list"] == plain


async def test_an_effect_asked_for_in_a_colour_drops_an_earlier_palette(hass, add_strip):
    wire = await add_strip()
    await call(hass, "sk6812.set_effect", "light.desk", effect="plasma", palette="ice")
    await call(hass, "sk6812.set_effect", "light.desk", effect="breathe", color="red")
    await wire.until(lambda data: data[1] and not data[0] and not data[2])
    await call(hass, "sk6812.set_effect", "light.desk", effect="chase", color="red", palette="ice")
    assert state(hass, "select.desk_palette") == "ice"
