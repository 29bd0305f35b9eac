"""sk6812.set_pixels and sk6812.show_progress."""

import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.integration.common import attributes, call, state, turn_on
from tests.rig.colors import BLUE, DARK, GREEN, RED, grb

FAR_END = [{"name": "End", "start": 2, "pixels": 4, "reverse": True}]


async def paint(hass, light="light.desk", **data):
    await call(hass, "sk6812.set_pixels", light, **data)


async def test_ranges_lists_and_gradients(hass, add_strip):
    wire = await add_strip()
    await turn_on(hass, rgb_color=BLUE)

    await paint(hass, start=1, count=2, color=RED)
    assert attributes(hass)["effect"] == "pixels"
    await wire.until(grb(BLUE, RED, RED, BLUE, BLUE, BLUE))

    await paint(hass, pixels=[5, 0, 3], colors=["lime", "#010203"], clear=True)
    await wire.until(grb((1, 2, 3), DARK, DARK, GREEN, DARK, GREEN))

    await paint(hass, colors=[RED, GREEN])
    await wire.until(grb(RED, GREEN) * 3)

    await paint(hass, colors=[DARK, (250, 0, 0)], gradient=True)
    await wire.until(grb(*((red, 0, 0) for red in range(0, 251, 50))))

    spans = [{"count": 2, "color": "red"}, {"pixels": 4, "color": "blue"}]
    await paint(hass, spans=spans, clear=True, brightness=10)
    await wire.until(grb((10, 0, 0), (10, 0, 0), DARK, DARK, (0, 0, 10), DARK))


async def test_pixels_count_within_the_light(hass, add_strip):
    wire = await add_strip(segment=FAR_END, chip="sk6812-rgbw")
    await paint(hass, "light.desk_end", count=1, color="#01020304")
    await wire.until(bytes(20) + grb((1, 2, 3, 4)))


async def test_progress(hass, add_strip):
    wire = await add_strip(segment=FAR_END)
    await call(hass, "sk6812.show_progress", "light.desk", percent="50")
    assert state(hass) == "on"
    await wire.until(grb(GREEN) * 3 + grb(DARK) * 3)

    bar = {"color": "red", "background": BLUE, "reverse": True}
    await call(hass, "sk6812.show_progress", "light.desk_end", percent=25, **bar)
    await wire.until(grb(GREEN, GREEN, RED, BLUE, BLUE, BLUE))


async def test_bad_input_is_explained_and_changes_nothing(hass, add_strip):
    await add_strip(segment=FAR_END)
    for action, data, message in (
        ("set_pixels", {"start": 4, "color": RED}, "pixel 4 is past this light's last, 3"),
        ("set_pixels", {"start": -1, "color": RED}, "start must be a whole number from 0"),
        ("set_pixels", {"pixels": [0, "x"], "color": RED}, "must be a whole number"),
        ("set_pixels", {"color": [0, 0, 256]}, "whole numbers from 0 to 255"),
        ("set_pixels", {"color": "reddish"}, "'reddish' is not a color"),
        ("set_pixels", {}, "either color or colors"),
        ("set_pixels", {"color": RED, "colors": [RED]}, "either color or colors"),
        ("set_pixels", {"color": RED, "pixels": [1], "count": 2}, "either the list or a range"),
        ("show_progress", {"percent": 101}, "percent must be a number from 0 to 100"),
        ("show_progress", {"percent": "nan"}, "percent must be a number from 0 to 100"),
    ):
        with pytest.raises(ServiceValidationError, match=message):
            await call(hass, f"sk6812.{action}", "light.desk_end", **data)
    assert state(hass) == "off"
