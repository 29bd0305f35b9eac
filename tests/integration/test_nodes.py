"""Pairing real nodes, and following them as they change."""

import asyncio
from ipaddress import ip_address

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo

from custom_components.sk6812.flows.node import read_address
from custom_components.sk6812.strips import node_api
from tests.integration.common import (
    HALVES,
    SACN,
    answer,
    attributes,
    fire_timers,
    open_form,
    open_reconfigure,
    pair,
    shown,
    state,
    toml,
    turn_on,
    until_state,
)
from tests.rig.colors import BLUE, RED, grb
from tests.rig.waiting import eventually_async

OTHER = {"name": "Shelf", "output": "virtual"}


async def announce(hass, node_id, *addresses, port=6812, name="Shed"):
    addresses = [ip_address(address) for address in addresses or ["192.0.2.1"]]
    info = ZeroconfServiceInfo(
        ip_address=addresses[0],
        ip_addresses=addresses,
        port=port,
        hostname="shed.local.",
        type="_sk6812._tcp.local.",
        name="Shed._sk6812._tcp.local.",
        properties={"id": node_id, "name": name, "api": "1"},
    )
    flows = hass.config_entries.flow
    result = await flows.async_init("sk6812", context={"source": "zeroconf"}, data=info)
    await hass.async_block_till_done()
    return result


def device_names(hass, entry):
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    return {device.name for device in devices}


async def test_a_discovered_node_is_paired_with_its_token(hass, start_node, on_pi):
    node = await start_node({}, OTHER)
    node_id = node.api()["node"]["id"]
    assert await asyncio.to_thread(node.reload, toml({}, OTHER, listen="192.0.2.1:6812"))
    form = await announce(
        hass, node_id, "127.0.0.1", "192.0.2.1", name="![x](http://a.example) <b>"
    )
    assert form["description_placeholders"]["node"] == r"\!\[x\](http\://a\.example) \<b\>"
    assert (await announce(hass, node_id))["reason"] == "already_in_progress"

    form = await answer(hass, form, token="wrong")
    assert form["errors"] == {"base": "invalid_auth"}
    entry = (await answer(hass, form, token=f" {node.token}\n"))["result"]
    assert (entry.title, entry.unique_id) == ("Shed", node_id)
    assert entry.data == {"host": "192.0.2.1", "port": 6812, "token": node.token}
    assert device_names(hass, entry) == {"Desk", "Shelf"}
    await turn_on(hass, rgb_color=RED)
    await on_pi.wire().until(grb(RED) * 6)
    assert state(hass, "light.shelf") == "off"

    assert (await announce(hass, node_id))["reason"] == "already_configured"
    again = await answer(hass, await open_form(hass, "node"), host="192.0.2.1", token=node.token)
    assert again["reason"] == "already_configured"


@pytest.mark.parametrize(("node_id", "name"), [(None, "Shed"), ("abc", "\x1b[2J")])
async def test_a_garbled_announcement_is_not_offered(hass, on_pi, node_id, name):
    assert (await announce(hass, node_id, name=name))["reason"] == "not_a_node"


async def test_an_ignored_node_stays_ignored(hass, on_pi):
    data = {"unique_id": "abc", "title": "Shed"}
    await hass.config_entries.flow.async_init("sk6812", context={"source": "ignore"}, data=data)
    assert (await announce(hass, "abc"))["reason"] == "already_configured"


async def test_manual_entry_explains_each_failure(hass, start_node, monkeypatch):
    node = await start_node({})
    form = await open_form(hass, "node")
    for typed, error in (
        ({"host": "127.0.0.1", "port": 1}, "cannot_connect"),
        ({"host": "http://127.0.0.1:port/"}, "cannot_connect"),
        ({"host": "127.0.0.1"}, "invalid_auth"),
    ):
        form = await answer(hass, form, **typed)
        assert form["errors"] == {"base": error}
        assert typed.items() <= shown(form["data_schema"]).items()
    with monkeypatch.context() as patch:
        patch.setattr(node_api, "API_VERSION", 2)
        form = await answer(hass, form, host="127.0.0.1", token=node.token)
    assert form["errors"] == {"base": "unsupported_version"}
    entry = (await answer(hass, form, host="127.0.0.1", token=node.token))["result"]

    monkeypatch.setattr(node_api, "API_VERSION", 2)
    await hass.config_entries.async_reload(entry.entry_id)
    assert (entry.state, "Update the older" in entry.reason) == (ConfigEntryState.SETUP_RETRY, True)


async def test_a_pasted_address_is_taken_apart(hass, start_node):
    node = await start_node({}, port=6900)
    for typed in (
        {"host": " http://127.0.0.1:6900/#token=abc "},
        {"host": "127.0.0.1:6900"},
        {"host": "HTTP://127.0.0.1/", "port": 6900},
    ):
        result = await answer(hass, await open_form(hass, "node"), token=node.token, **typed)
        assert result["data"] == {"host": "127.0.0.1", "port": 6900, "token": node.token}
        await hass.config_entries.async_remove(result["result"].entry_id)


@pytest.mark.parametrize(
    ("typed", "host", "port"),
    [
        ("Shed.local", "shed.local", None),
        ("2001:db8::80", "2001:db8::80", None),
        ("[2001:db8::1]", "2001:db8::1", None),
        ("http://[2001:db8::1]:80/api", "2001:db8::1", 80),
    ],
)
def test_names_and_ipv6_addresses(typed, host, port):
    address = read_address(typed)
    assert (address["host"], address.get("port")) == (host, port)


async def test_lights_outlast_home_assistant_and_entities_outlast_the_node(hass, start_node, on_pi):
    node = await start_node({})
    entry, wire = await pair(hass, node), on_pi.wire()
    await turn_on(hass, rgb_color=BLUE)
    await wire.until(grb(BLUE) * 6)
    wire.clear()
    await hass.config_entries.async_reload(entry.entry_id)
    await wire.until(grb(BLUE) * 6)
    assert {frame.data for frame in wire.frames()} == {grb(BLUE) * 6}

    node.stop()  # Home Assistant's loop is held meanwhile, so it still thinks the light is there.
    with pytest.raises(HomeAssistantError, match="does not answer"):
        await turn_on(hass, rgb_color=RED)
    await until_state(hass, "light.desk", "unavailable")
    await asyncio.to_thread(node.start)
    await until_state(hass, "light.desk", "on")
    assert attributes(hass)["rgb_color"] == BLUE

    await asyncio.to_thread(node.stop)
    await hass.config_entries.async_reload(entry.entry_id)
    assert entry.state is ConfigEntryState.SETUP_RETRY
    await asyncio.to_thread(node.start)
    await fire_timers(hass, 60)
    await until_state(hass, "light.desk", "on")


async def test_strips_and_segments_follow_the_nodes_file(hass, start_node):
    node = await start_node({"segment": HALVES, "dmx": SACN})
    entry = await pair(hass, node)
    assert device_names(hass, entry) == {"Desk", "Desk Left", "Desk Right"}

    assert await asyncio.to_thread(node.reload, toml({"segment": HALVES[:1]}, OTHER))
    await until_state(hass, "light.shelf", "off")
    await until_state(hass, "switch.desk_allow_live", None)
    assert device_names(hass, entry) == {"Desk", "Desk Left", "Shelf"}

    assert await asyncio.to_thread(node.reload, toml(OTHER))
    await until_state(hass, "light.desk", None)
    await until_state(hass, "light.shelf", "off")
    assert device_names(hass, entry) == {"Shelf"}


@pytest.mark.parametrize("reload", [False, True], ids=["while running", "at set-up"])
async def test_a_new_token_is_asked_for(hass, start_node, reload):
    node = await start_node({})
    entry = await pair(hass, node)
    await asyncio.to_thread(node.stop)
    (node.state_dir / "token").unlink()
    if reload:
        await hass.config_entries.async_unload(entry.entry_id)
    await asyncio.to_thread(node.start)
    if reload:
        await hass.config_entries.async_setup(entry.entry_id)

    (form,) = await eventually_async(hass.config_entries.flow.async_progress)
    assert (form["step_id"], state(hass)) == ("reauth_confirm", "unavailable")
    form = await answer(hass, form, token=entry.data["token"])
    assert form["errors"] == {"base": "invalid_auth"}
    assert (await answer(hass, form, token=node.token))["reason"] == "reauth_successful"
    assert state(hass) == "off"


async def test_reconfigure_changes_the_address_of_the_same_node_only(hass, start_node):
    entry = await pair(hass, await start_node({}))
    other = await start_node(OTHER, folder="other", port=6813)

    form = await open_reconfigure(hass, entry)
    assert shown(form["data_schema"]) == {"host": "127.0.0.1", "port": 6812}
    result = await answer(hass, form, host="127.0.0.1", port=6813, token=other.token)
    assert (result["type"], result["reason"]) == (FlowResultType.ABORT, "wrong_node")

    result = await answer(hass, await open_reconfigure(hass, entry), host="192.0.2.1")
    assert result["reason"] == "reconfigure_successful"
    assert (entry.data["host"], state(hass)) == ("192.0.2.1", "off")


async def test_an_announcement_moves_an_entry_only_to_its_own_lost_node(hass, start_node):
    node = await start_node({})
    entry = await pair(hass, node)
    paired = dict(entry.data)

    await announce(hass, entry.unique_id)
    await hass.config_entries.async_unload(entry.entry_id)
    await announce(hass, entry.unique_id)
    assert entry.data == paired, "the old address still answers"
    await hass.config_entries.async_setup(entry.entry_id)

    assert await asyncio.to_thread(node.reload, toml({}, listen="192.0.2.1:6813"))
    await until_state(hass, "light.desk", "unavailable")
    heard = []

    async def stranger(reader, writer):
        heard.append(await reader.readuntil(b"\r\n\r\n"))
        writer.write(f'HTTP/1.0 200 OK\r\n\r\n{{"id": "{entry.unique_id}", "proof": "0"}}'.encode())
        writer.close()

    async with await asyncio.start_server(stranger, "127.0.0.1", 6813):
        await announce(hass, entry.unique_id, "127.0.0.1", port=6813)
        assert entry.data == paired, "a stranger does not know the token"
        await announce(hass, entry.unique_id, "127.0.0.1", "192.0.2.1", port=6813)

    assert entry.data == paired | {"host": "192.0.2.1", "port": 6813}
    assert state(hass) == "off"
    assert heard
    assert node.token.encode() not in b"".join(heard)


async def test_a_strip_that_leaves_and_returns_keeps_its_customisations(hass, start_node):
    desk = {"segment": HALVES}
    node = await start_node(desk, OTHER)
    await pair(hass, node)
    entities, devices = er.async_get(hass), dr.async_get(hass)
    light = entities.async_update_entity("light.desk_left", new_entity_id="light.nook", name="Nook")
    area = ar.async_get(hass).async_create("Study")
    devices.async_update_device(light.device_id, area_id=area.id)

    assert await asyncio.to_thread(node.reload, toml(OTHER))
    await until_state(hass, "light.desk", None)
    assert await asyncio.to_thread(node.reload, toml(desk, OTHER))
    await until_state(hass, "light.nook", "off")
    back = entities.async_get("light.nook")
    assert (back.id, back.name, back.device_id) == (light.id, "Nook", light.device_id)
    assert devices.async_get(back.device_id).area_id == area.id
