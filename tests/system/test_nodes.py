"""The real Home Assistant and two nodes, each a machine of its own on one network."""

import asyncio
import json

from tests.rig.colors import BLUE, RED, grb
from tests.rig.hass import Hass
from tests.rig.network import Lan
from tests.rig.node import Node, sk6812
from tests.rig.waiting import eventually_async

FILE = """
[node]
name = "{name} Pi"
[web]
listen = "0.0.0.0:6812"
[[strip]]
name = "{name}"
output = "{output}"
pixels = 4
gamma = 1
dither = false
transition = 0
"""
SHELF = '[[strip]]\nname = "Shelf"\noutput = "virtual"\npixels = 9\n'


class Site:
    """A node on a machine of its own, with the wire of its strip."""

    def __init__(self, name, output, pi, lan, folder):
        self.host = lan.add_host()
        self.text = FILE.format(name=name, output=output)
        self.node = Node(folder / name, self.text, prefix=self.host.prefix)
        self.wire = pi.wire(output)
        self.light = f"light.{name.lower()}"

    @property
    def id(self):
        return (self.node.state_dir / "id").read_text().strip()

    async def shows(self, hass, color):
        await hass.call("light.turn_on", entity_id=self.light, rgb_color=color, brightness=255)
        await self.wire.until(grb(color) * 4)
        self.wire.clear()

    async def has_kept(self, color):
        """Check that the strip is still refreshed, and never showed anything else."""
        seen = len(self.wire.frames())
        await eventually_async(lambda: len(self.wire.frames()) > seen)
        assert {frame.data for frame in self.wire.frames()} == {grb(color) * 4}


async def discover_and_pair(hass, *sites):
    flows = {flow["context"]["unique_id"]: flow["flow_id"] for flow in await hass.discovered(2)}
    for site, other in zip(sites, reversed(sites), strict=True):
        refused = await hass.flow({"token": other.node.token}, flow_id=flows[site.id])
        assert "invalid_auth" in refused["errors"].values()
        paired = await hass.flow({"token": site.node.token}, flow_id=flows[site.id])
        assert paired["type"] == "create_entry"
        await hass.until_state(site.light, "off")


async def cut_the_link(hass, porch, attic):
    porch.host.cut()
    await hass.until_state(porch.light, "unavailable")
    await attic.shows(hass, RED)
    porch.host.mend()
    await hass.until_state(porch.light, "on")
    await porch.has_kept(RED)


async def cut_the_power(hass, site):
    saved = site.node.state_dir / "state.json"
    await site.shows(hass, BLUE)
    await eventually_async(lambda: saved.exists() and "[0, 0, 255]" in saved.read_text(), 90)
    site.node.kill()
    await hass.until_state(site.light, "unavailable")
    site.wire.clear()
    await asyncio.to_thread(site.node.start)
    assert (await hass.until_state(site.light, "on"))["attributes"]["rgb_color"] == [0, 0, 255]
    await site.has_kept(BLUE)


async def change_the_address(hass, site):
    site.host.lease(77)

    async def moved():
        devices = await hass.command("config/device_registry/list")
        return any(site.host.address in str(device["configuration_url"]) for device in devices)

    await eventually_async(moved, 90)
    await hass.until_state(site.light, "on")
    await site.has_kept(RED)
    await site.shows(hass, BLUE)


async def add_and_remove_a_strip(hass, site):
    assert await asyncio.to_thread(site.node.reload, site.text + SHELF)
    await hass.until_state("light.shelf", "off")
    assert await asyncio.to_thread(site.node.reload, site.text)

    async def gone():
        return "light.shelf" not in await hass.states()

    await eventually_async(gone, 60)
    await hass.until_state(site.light, "on")
    await site.has_kept(BLUE)


async def change_the_token(hass, site):
    site.node.stop()
    token = sk6812("token", site.node.file, "--new").stdout.strip()
    await asyncio.to_thread(site.node.start)
    [flow] = await hass.discovered()
    assert flow["context"]["source"] == "reauth"
    done = await hass.flow({"token": token}, flow_id=flow["flow_id"])
    assert done["reason"] == "reauth_successful"
    await hass.until_state(site.light, "on")
    await site.shows(hass, RED)


async def restart_home_assistant(hass, porch, attic):
    await asyncio.to_thread(hass.stop)
    await hass.start()
    for site, color in ((porch, BLUE), (attic, RED)):
        await hass.until_state(site.light, "on")
        await site.has_kept(color)


async def test_two_nodes_are_paired_and_outlast_every_outage(pi, tmp_path):
    with Lan() as lan:
        home = lan.add_host()
        porch = Site("Porch", "spi", pi, lan, tmp_path)
        attic = Site("Attic", pi.add_spi("3.0"), pi, lan, tmp_path)
        with porch.node, attic.node:
            async with Hass(tmp_path / "hass", prefix=home.prefix, address=home.address) as hass:
                tokens = [porch.node.token, attic.node.token]
                await discover_and_pair(hass, porch, attic)
                await porch.shows(hass, RED)
                await attic.shows(hass, BLUE)
                await cut_the_link(hass, porch, attic)
                await cut_the_power(hass, attic)
                await change_the_address(hass, porch)
                await add_and_remove_a_strip(hass, attic)
                await change_the_token(hass, attic)
                await restart_home_assistant(hass, porch, attic)

                told = [hass.log, porch.node.log, attic.node.log]
                for entry in await hass.entries():
                    path = f"/api/diagnostics/config_entry/{entry['entry_id']}"
                    told.append(json.dumps(await hass.rest("GET", path)))
                for token in (*tokens, attic.node.token):
                    assert token not in "".join(told)
            assert not hass.faults()
