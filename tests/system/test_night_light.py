"""An evening with default settings: a dim warm light, a desk that borrows it, and a power cut."""

import asyncio

import numpy as np

from tests.rig.colors import BLUE, grb
from tests.rig.hass import Hass
from tests.rig.light import chromaticity_error, luminance, primaries
from tests.rig.node import Node
from tests.rig.packets import Console
from tests.rig.waiting import eventually_async

NODE = """
[web]
listen = "127.0.0.1:6812"
[[strip]]
name = "Hall"
pixels = 60
[strip.dmx]
"""


def pixels(data):
    return np.frombuffer(data, np.uint8).reshape(-1, 3)[:, [1, 0, 2]]


async def still(wire):
    """Return the picture once it is at rest, and sent only once a second."""

    def repeated():
        frames = wire.frames()[-2:]
        at_rest = len(frames) == 2 and frames[1].start - frames[0].start > 0.9
        return at_rest and frames[0].data == frames[1].data and frames[1].data

    wire.clear()
    return await eventually_async(repeated)


async def test_a_dim_warm_light_outlasts_a_desk_and_a_power_cut(pi, tmp_path):
    wire, desk = pi.wire(), Console("Front of house")
    with Node(tmp_path / "node", NODE) as node:
        async with Hass(tmp_path / "hass") as hass:
            await hass.flow(
                {"next_step_id": "node"}, {"host": "http://127.0.0.1:6812/", "token": node.token}
            )
            await hass.until_state("light.hall", "off")
            await hass.call("light.turn_on", entity_id="light.hall", color_temp_kelvin=2700)
            full = await still(wire)
            await hass.call("light.turn_on", entity_id="light.hall", brightness_pct=1)
            dim = await still(wire)
            assert chromaticity_error(pixels(dim), pixels(full)) < 0.02
            assert 0 < luminance(pixels(dim)) <= 0.02 * luminance(pixels(full))
            assert not primaries(pixels(dim))

            with desk.showing(bytes(BLUE * 60)):
                await wire.until(grb(BLUE) * 60)
                await hass.until_state("sensor.hall_live_source", "Front of house")
            desk.terminate()
            await hass.until_state("binary_sensor.hall_live", "off")
            assert await still(wire) == dim

            saved = node.state_dir / "state.json"
            await eventually_async(lambda: '"brightness": 3,' in saved.read_text())
            node.kill()
            await hass.until_state("light.hall", "unavailable")
            await asyncio.to_thread(node.start)
            await hass.until_state("light.hall", "on")
            assert await still(wire) == dim
        assert not hass.faults()
