"""Adding, changing and removing a node's strips and segments."""

import asyncio
import json
import tomllib

import pytest

from custom_components.sk6812.strips.node_api import NodeApi
from tests.integration.common import (
    HALVES,
    answer,
    choices,
    open_reconfigure,
    open_segment,
    pair,
    reason,
    shown,
    state,
    submit,
    submit_segment,
    toml,
    turn_on,
    until_state,
    upload,
)
from tests.rig.colors import BLUE, DARK, RED, grb

SHELF = {"name": "Shelf", "output": "virtual"}
PLAIN_SECTIONS = {"color": {"gamma": "1", "dither": False}, "behavior": {"transition": "0"}}


@pytest.fixture
def editable(hass, start_node):
    async def start(*strips):
        node = await start_node(*strips, edit=True)
        return node, await pair(hass, node)

    return start


async def choose(hass, entry, step, choice=None):
    form = await answer(hass, await open_reconfigure(hass, entry), next_step_id=step)
    return await answer(hass, form, choice=choice) if choice else form


def in_file(node):
    """Return the strips in a node's file, less the ids, which the node adds as it sees fit."""
    text = json.dumps(tomllib.loads(node.file.read_text()).get("strip", []))
    return json.loads(text, object_hook=lambda table: {k: v for k, v in table.items() if k != "id"})


async def test_from_an_empty_node_to_a_lit_segment_and_back(hass, on_pi, editable):
    node, entry = await editable()
    assert (await open_reconfigure(hass, entry))["menu_options"] == ["add_strip", "node"]
    assert (await open_segment(hass, entry))["reason"] == "no_strip"
    form = await choose(hass, entry, "add_strip")
    assert choices(form, "output")["spi"] == "SPI on GPIO 10"
    done = await submit(hass, form, name="Desk", pixels=4, **PLAIN_SECTIONS)
    assert done["reason"] == "saved_on_node"
    assert in_file(node) == [
        {"name": "Desk", "pixels": 4, "gamma": 1, "dither": False, "transition": 0}
    ]

    await submit_segment(hass, entry, name="End", start=2, pixels=2)
    await until_state(hass, "light.desk_end", "off")
    await turn_on(hass, "light.desk_end", rgb_color=RED)
    await on_pi.wire().until(grb(DARK, DARK, RED, RED))

    await submit(hass, await choose(hass, entry, "change_segment"), name="Tip", start=3, pixels=1)
    await on_pi.wire().until(grb(DARK, DARK, DARK, RED))
    await until_state(hass, "light.desk_end", "on")

    assert (await submit(hass, await choose(hass, entry, "remove")))["step_id"] == "remove"
    await choose(hass, entry, "remove", "desk/end")
    assert "segment" not in in_file(node)[0]
    await choose(hass, entry, "remove", "desk")
    await until_state(hass, "light.desk", None)
    assert in_file(node) == []


async def test_a_change_touches_only_what_was_changed(hass, on_pi, editable):
    dmx = {"universe": 7, "long_name": "By the door", "ola_port": 9011}
    node, entry = await editable({"segment": HALVES, "dmx": dmx}, SHELF)
    before = in_file(node)
    form = await choose(hass, entry, "change_strip", "desk")
    assert shown(form["data_schema"])["dmx"]["protocols"] == ["sacn"]
    await submit(hass, form, name="Study", power={"max_current_ma": 900})
    changes = {"name": "Study", "max_current_ma": 900}
    assert in_file(node) == [before[0] | changes, before[1]]
    await until_state(hass, "binary_sensor.study_current_limit", "off")
    assert state(hass, "light.desk_left") == "off"

    form = await choose(hass, entry, "add_segment", "shelf")
    await submit(hass, form, name="All")
    await until_state(hass, "light.shelf_all", "off")


async def test_a_map_is_uploaded_to_the_node(hass, hass_client, on_pi, editable):
    _, entry = await editable({})
    file = await upload(hass_client, b'{"width": 3, "height": 2, "map": [5, 4, 3, 2, 1, 0]}')
    await submit(hass, await choose(hass, entry, "change_strip"), layout={"map": file})
    form = await choose(hass, entry, "add_segment")
    form = await answer(hass, form, next_step_id="rectangle")
    await submit(hass, form, name="Corner", width=1, height=1)
    await until_state(hass, "light.desk_corner", "off")
    await turn_on(hass, "light.desk_corner", rgb_color=BLUE)
    await on_pi.wire().until(grb(DARK) * 5 + grb(BLUE))


async def test_a_refusal_keeps_the_form_and_the_file(hass, editable):
    node, entry = await editable({})
    text = node.file.read_text()
    form = await submit(hass, await choose(hass, entry, "add_strip"), name="Two", output="spi")
    assert form["errors"] == {"output": "invalid"}
    form = await submit(hass, form, output="spi:/dev/spidev4.0")
    assert "dtoverlay" in reason(form)

    removal = await choose(hass, entry, "remove")
    await asyncio.to_thread(node.stop)
    form = await submit(hass, form, output="virtual")
    assert (form["errors"], shown(form["data_schema"])["name"]) == (
        {"base": "cannot_connect"},
        "Two",
    )
    assert (await answer(hass, removal, choice="desk"))["errors"] == {"base": "cannot_connect"}
    assert node.file.read_text() == text
    form = await open_reconfigure(hass, entry)
    assert (form["step_id"], form["errors"]) == ("node", {"base": "cannot_connect"})


async def test_a_change_made_meanwhile_is_not_overwritten_unasked(hass, editable):
    node, entry = await editable({}, SHELF)
    form = await choose(hass, entry, "change_strip", "desk")
    assert await asyncio.to_thread(node.reload, toml({"pixels": 9}, SHELF, edit=True))
    form = await submit(hass, form, pixels=8)
    assert (form["errors"], in_file(node)[0]["pixels"]) == ({"base": "stale"}, 9)

    shelf = SHELF | {"pixels": 2}
    assert await asyncio.to_thread(node.reload, toml({"pixels": 9}, shelf, edit=True))
    await submit(hass, form)
    assert [strip["pixels"] for strip in in_file(node)] == [8, 2]

    form = await choose(hass, entry, "change_strip", "desk")
    assert await asyncio.to_thread(node.reload, toml(shelf, edit=True))
    form = await submit(hass, await submit(hass, form))
    assert "removed from the node" in reason(form)


async def test_a_node_that_does_not_allow_it(hass, editable):
    node, entry = await editable({})
    form = await choose(hass, entry, "change_strip")
    assert await asyncio.to_thread(node.reload, toml({}))
    assert (await submit(hass, form, pixels=9))["errors"] == {"base": "read_only"}
    assert (await open_reconfigure(hass, entry))["step_id"] == "node"
    assert (await open_segment(hass, entry))["reason"] == "read_only"


async def test_a_node_with_settings_of_a_later_release(hass, editable, monkeypatch):
    async def config(_):
        return "1", [{"id": "desk", "pixels": 6, "sparkle": True}]

    _, entry = await editable({})
    monkeypatch.setattr(NodeApi, "config", config)
    form = await open_reconfigure(hass, entry)
    assert form["errors"] == {"base": "unsupported_version"}
    assert "Update the integration" in reason(form)
