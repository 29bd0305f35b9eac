"""RDM on real hosts: OLA's responder tests on a node, and a desk on Home Assistant."""

import subprocess

import pytest

from tests.node.dmx_nodes import dmx_node, grb
from tests.rig import responder_tests
from tests.rig.desk import LABEL, START_ADDRESS, NetworkDesk
from tests.rig.hass import Hass
from tests.rig.network import Lan
from tests.rig.olad import Olad
from tests.rig.packets import art_dmx, repeating, send


@pytest.mark.parametrize("pixels", [30, 600], ids=["one universe", "four universes"])
def test_olas_responder_tests(pi, tmp_path, pixels):
    if not responder_tests.FOLDER.is_dir():
        pytest.skip("needs OLA's responder tests: run scripts/rdm-tests")
    with Lan() as lan, dmx_node(tmp_path, pixels, protocols=["artnet"], rdm=True):
        host = lan.add_host()
        with Olad({}, {"artnet": [1]}, address=host.address, prefix=host.prefix) as olad:
            olad.start()
            discover = [*host.prefix, "ola_rdm_discover", "--full", "--universe", "1"]
            (uid,) = subprocess.check_output(discover, text=True, timeout=60).split()
            result = responder_tests.run(uid, 1, host.prefix)
    assert result.passed == result.run > 300, result.log
    # The one remark is on olad: Art-Net has tables in place of discovery messages.
    assert result.remarks == ["RDM Controller does not support DISCOVERY commands"]


async def test_what_a_desk_sets_in_home_assistant_outlives_a_restart(pi, tmp_path):
    wire, red, blue = pi.wire(), [255, 0, 0], [0, 0, 255]
    strip = {"name": "Truss", "chip": "sk6812", "pixels": 1, "output": "spi"}
    dmx = {"protocols": ["artnet"], "rdm": True}
    with NetworkDesk() as desk, repeating(lambda: send(art_dmx(red + blue))):
        async with Hass(tmp_path) as hass:
            added = await hass.flow({"next_step_id": "strip"}, strip | {"dmx": dmx})
            assert added["type"] == "create_entry", added
            await wire.until(grb(red))
            wire.clear()
            (fixture,) = desk.find()
            fixture.set(START_ADDRESS, b"\0\4")
            fixture.set(LABEL, b"Stage left")
            await wire.until(grb(blue))
            assert {frame.data for frame in wire.frames()} <= {grb(red), grb(blue)}

            hass.stop()
            wire.clear()
            await hass.start()
            await wire.until(grb(blue))
            assert (desk.find(), fixture.get(LABEL)) == ([fixture], b"Stage left")
            assert "light.truss" in await hass.states()
    assert not hass.faults()
