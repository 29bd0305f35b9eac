"""Adding and changing a local strip's segments."""

import asyncio

import pytest
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from tests.integration.common import (
    HALVES,
    add_local,
    answer,
    open_segment,
    reason,
    shown,
    state,
    submit,
    submit_segment,
    turn_on,
)
from tests.rig.colors import BLUE, DARK, GREEN, RED, grb


async def test_segments_are_added_moved_and_removed(hass, on_pi):
    entry, wire = await add_local(hass), on_pi.wire()
    await submit_segment(hass, entry, name="Left", pixels=2)
    await submit_segment(hass, entry, name="Right")  # It is offered the remaining pixels.
    left, right = entry.subentries
    await turn_on(hass, "light.desk_left", rgb_color=RED)
    await turn_on(hass, "light.desk_right", rgb_color=BLUE)
    await wire.until(grb(RED) * 2 + grb(BLUE) * 4)

    await submit_segment(hass, entry, right, start=2, pixels=1)
    await wire.until(grb(RED, RED, BLUE, RED, RED, RED))  # Freed pixels take the strip's colour.
    await turn_on(hass, "light.desk_left", rgb_color=GREEN)
    await submit_segment(hass, entry, left, name="Far", start=4)
    await wire.until(grb(RED, RED, BLUE, RED, GREEN, GREEN))
    light = er.async_get(hass).async_get("light.desk_left")
    device = dr.async_get(hass).async_get(light.device_id)
    assert (light.config_subentry_id, device.name) == (left, "Desk Far")
    assert dr.async_get(hass).async_get(device.via_device_id).name == "Desk"

    hass.config_entries.async_remove_subentry(entry, left)
    await hass.async_block_till_done()
    assert state(hass, "light.desk_left") is None
    await wire.until(grb(RED, RED, BLUE, RED, RED, RED))


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"start": 2, "pixels": 2}, "start", "'Left' and 'New' overlap at pixel 2"),
        ({"start": 5, "pixels": 2}, "pixels", "the strip's last is 5"),
        ({"name": " left"}, "name", "another segment is named 'left'"),
        ({"name": " "}, "name", "“Name” is missing"),
    ],
)
async def test_a_segment_that_does_not_fit(hass, on_pi, typed, field, words):
    entry = await add_local(hass, segment=HALVES[:1])
    form = await submit_segment(hass, entry, **{"name": "New"} | typed)
    assert form["errors"] == {field: "invalid"}
    assert words in reason(form)
    assert typed.items() <= shown(form["data_schema"]).items()
    assert len(entry.subentries) == 1


async def test_segments_come_and_go_faster_than_reloads(hass, on_pi):
    entry = await add_local(hass)
    await turn_on(hass, rgb_color=RED)
    await asyncio.gather(
        *(submit_segment(hass, entry, name=f"P{at}", start=at, pixels=1) for at in range(6))
    )
    assert [state(hass, f"light.desk_p{at}") for at in range(6)] == ["on"] * 6
    for key in list(entry.subentries):
        hass.config_entries.async_remove_subentry(entry, key)
        await asyncio.sleep(0.003)
    await hass.async_block_till_done()
    assert hass.states.async_entity_ids("light") == ["light.desk"]
    assert state(hass) == "on"
    await on_pi.wire().until(grb(RED) * 6)


async def test_the_longest_free_run_is_offered_until_none_is_left(hass, on_pi):
    ends = [{"name": "A", "start": 1, "pixels": 1}, {"name": "B", "start": 5, "pixels": 1}]
    entry = await add_local(hass, segment=ends)
    for name, place in (("C", (2, 3)), ("D", (0, 1))):
        data = (await submit_segment(hass, entry, name=name))["data"]
        assert (data["start"], data["pixels"]) == place
    assert (await open_segment(hass, entry))["reason"] == "no_room"


async def test_segments_that_share_a_name_from_before_can_be_moved(hass, on_pi):
    entry = await add_local(hass, segment=[half | {"name": "Half"} for half in HALVES])
    result = await submit_segment(hass, entry, next(iter(entry.subentries)), pixels=1)
    assert result["reason"] == "reconfigure_successful"


async def test_a_matrix_is_offered_rectangles_that_fit(hass, on_pi):
    async def add(**values):
        form = await answer(hass, await open_segment(hass, entry), next_step_id="rectangle")
        return await submit(hass, form, **values)

    entry = await add_local(hass, layout={"width": 3})
    await add(name="Corner", x=2, y=1, width=1, height=1)
    form = await add(name="Wide", width=4)
    assert (form["errors"], "ends in column 3" in reason(form)) == ({"width": "invalid"}, True)
    await add(name="Top")
    await add(name="Rest")
    await turn_on(hass, "light.desk_corner", rgb_color=RED)
    await turn_on(hass, "light.desk_rest", rgb_color=BLUE)
    await on_pi.wire().until(grb(DARK, DARK, DARK, RED, BLUE, BLUE))

    form = await open_segment(hass, entry, next(iter(entry.subentries)))
    assert (form["step_id"], shown(form["data_schema"])["x"]) == ("rectangle", 2)


async def test_a_strip_with_bad_settings_takes_no_segment(hass, on_pi):
    entry = await add_local(hass, chip="ws2801")
    assert (await open_segment(hass, entry))["reason"] == "invalid"


async def test_segments_start_in_their_strips_area_and_move_with_it(hass, on_pi):
    def device(light):
        return er.async_get(hass).async_get(light).device_id

    def areas():
        return [devices.async_get(device(f"light.desk_{name}")).area_id for name in ("left", "new")]

    entry, devices = await add_local(hass, segment=HALVES[:1]), dr.async_get(hass)
    for name in ("Study", "Hall"):
        ar.async_get(hass).async_create(name)
    devices.async_update_device(device("light.desk"), area_id="study")
    await submit_segment(hass, entry, name="New")
    assert areas() == ["study", "study"]

    devices.async_update_device(device("light.desk_left"), area_id=None)
    await hass.config_entries.async_reload(entry.entry_id)
    devices.async_update_device(device("light.desk"), area_id="hall")
    await hass.async_block_till_done()
    assert areas() == [None, "hall"]


async def test_a_form_left_open_is_checked_against_the_strip_as_it_now_is(hass, on_pi):
    entry = await add_local(hass)
    form = await open_segment(hass, entry)
    await submit_segment(hass, entry, name="First", pixels=2)
    form = await submit(hass, form, name="Second")
    assert "overlap" in reason(form)
    await submit(hass, form, start=2, pixels=4)
    assert state(hass, "light.desk_first") == state(hass, "light.desk_second") == "off"
