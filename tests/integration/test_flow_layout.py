"""A local strip's layout and map, in its form."""

import json
from uuid import uuid4

import pytest

from tests.integration.common import (
    add_local,
    call,
    open_reconfigure,
    reason,
    shown,
    submit,
    upload,
)
from tests.rig.colors import BLUE, DARK, GREEN, RED, grb

LEDMAP = json.dumps({"width": 2, "height": 2, "map": [5, -1, 0, 3]})
XMODEL = '<custommodel name="T" parm1="2" parm2="2" CustomModel="6,;1,4"/>'


async def paint(hass):
    await call(hass, "sk6812.set_pixels", "light.desk", colors=[RED, GREEN, BLUE])


async def test_a_grid_is_typed_shown_again_and_cleared(hass, on_pi):
    entry = await add_local(hass, pixels=7)
    grid = {"skip": "0", "width": 3, "panel": "3x2", "start": "top-right"}
    await submit(hass, await open_reconfigure(hass, entry), layout=grid)
    await paint(hass)
    await on_pi.wire().until(grb(DARK, BLUE, GREEN, RED, RED, GREEN, BLUE))

    form = await open_reconfigure(hass, entry)
    assert grid.items() <= shown(form["data_schema"])["layout"].items()
    form = await submit(hass, form, layout={"skip": "0, 9"})
    assert reason(form).startswith("“Skipped LEDs” 9 lies past")
    assert not form["data_schema"].schema["layout"].options["collapsed"]
    cleared = {"skip": "", "width": None, "panel": "", "start": "top-left"}
    await submit(hass, form, layout=cleared)
    assert "layout" not in entry.data


@pytest.mark.parametrize(
    "content", [LEDMAP.encode(), LEDMAP.encode("utf-16"), XMODEL.encode("utf-8-sig")]
)
async def test_an_uploaded_map_is_kept_until_it_is_dropped(hass, hass_client, on_pi, content):
    entry = await add_local(hass, layout={"width": 3, "vertical": True})
    layout = {"map": await upload(hass_client, content)}
    form = await submit(hass, await open_reconfigure(hass, entry), layout=layout, output="pwm:1")
    assert form["errors"] == {"output": "invalid"}
    await submit(hass, form, output="spi")
    await submit(hass, await open_reconfigure(hass, entry), name="Tree")
    await paint(hass)
    await on_pi.wire().until(grb(GREEN, DARK, DARK, BLUE, DARK, RED))
    assert json.loads(json.dumps(dict(entry.data))) == entry.data

    await submit(hass, await open_reconfigure(hass, entry), layout={"keep_map": False})
    await paint(hass)
    await on_pi.wire().until(grb(RED, GREEN, BLUE) * 2)


async def test_a_bad_map_is_explained(hass, hass_client, on_pi):
    entry = await add_local(hass)
    form = await open_reconfigure(hass, entry)
    for file, words in (
        (await upload(hass_client, b'{"map": [0,\n 1 2]}'), "line 2"),
        (await upload(hass_client, b" " * 5_000_000), "4 M"),
        (uuid4().hex, "Upload it again"),
    ):
        form = await submit(hass, form, layout={"map": file})
        assert words in reason(form)
    assert "layout" not in entry.data
