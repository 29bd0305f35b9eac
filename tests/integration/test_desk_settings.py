"""What a desk sets by RDM is kept, without a reload or a write for each change."""

import asyncio

import pytest
import pytest_socket
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.helpers import device_registry as dr
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.integration.common import (
    HALVES,
    add_local,
    open_reconfigure,
    pair,
    state,
    submit,
    submit_segment,
    turn_on,
)
from tests.rig.colors import BLUE, DARK, RED, grb
from tests.rig.desk import LABEL, START_ADDRESS, NetworkDesk
from tests.rig.packets import Console, art_dmx, repeating, send
from tests.rig.waiting import eventually_async

RDM = {"protocols": ["artnet"], "rdm": True}


@pytest.fixture
def desk(on_pi):
    pytest_socket.socket_allow_hosts(["127.0.0.1", "127.0.0.2"])
    with NetworkDesk() as desk:
        yield desk


async def find(desk):
    return (await asyncio.to_thread(desk.find))[0]


async def readdress(fixture, address):
    await asyncio.to_thread(fixture.set, START_ADDRESS, address.to_bytes(2))


async def test_a_burst_of_changes_is_stored_seldom_and_whole(hass, on_pi, desk, hurry):
    entry, wire = await add_local(hass, dmx=RDM, segment=HALVES), on_pi.wire()
    await turn_on(hass, rgb_color=RED)
    await wire.until(grb(RED) * 6)
    wire.clear()
    strips, fixture, stored = entry.runtime_data, await find(desk), set()
    await asyncio.to_thread(fixture.set, LABEL, b"Truss")
    await eventually_async(lambda: entry.title == "Truss")
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    assert {device.name for device in devices} == {"Truss", "Truss Left", "Truss Right"}

    for address in range(40, 3, -1):
        await readdress(fixture, address)
        await asyncio.sleep(0.02)
        stored.add(entry.data["dmx"]["address"])
    assert len(stored) <= 13
    assert entry.runtime_data is strips
    assert grb(DARK) * 6 not in [frame.data for frame in wire.frames()]

    await submit_segment(hass, entry, next(iter(entry.subentries)), pixels=1)
    assert (entry.data["dmx"]["address"], state(hass)) == (4, "on")
    assert (await find(desk)).uid == fixture.uid
    with repeating(lambda: send(art_dmx(bytes(RED + BLUE * 6)))):
        await wire.until(grb(BLUE) * 6)


async def test_a_persons_later_change_wins(hass, on_pi, desk):
    entry = await add_local(hass, dmx=RDM)
    form = await open_reconfigure(hass, entry)
    await readdress(await find(desk), 9)
    await submit(hass, form, pixels=7, dmx={"address": 5})
    assert (entry.data["pixels"], entry.data["dmx"]["address"]) == (7, 5)
    assert (await asyncio.to_thread((await find(desk)).info)).address == 5


async def test_a_new_name_or_address_from_the_form_needs_no_reload(hass, on_pi):
    entry = await add_local(hass, dmx={"protocols": ["sacn"]})
    strips = entry.runtime_data
    await submit(hass, await open_reconfigure(hass, entry), name="Study", dmx={"universe": 3})
    assert entry.runtime_data is strips
    assert hass.states.get("light.desk").name == "Study"
    with Console().showing(bytes(BLUE * 6), 3):
        await on_pi.wire().until(grb(BLUE) * 6)


async def test_readdressing_a_nodes_strip_leaves_its_entities_alone(hass, start_node, desk):
    entry = await pair(hass, await start_node({"dmx": RDM}))
    (strip,) = entry.runtime_data.values()
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    await readdress(await find(desk), 9)
    await eventually_async(lambda: strip.info.patch[0].first_slot == 9)
    await hass.async_block_till_done()
    assert "unavailable" not in [change.data["new_state"].state for change in changes]
