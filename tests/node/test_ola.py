"""sACN and Art-Net into the real olad, out through `sk6812 run` to the waveform."""

import socket
import subprocess
import time
from pathlib import Path

import pytest

from tests.node.dmx_nodes import dmx_node, grb, ramp, strip_text
from tests.rig.node import Node, sk6812
from tests.rig.olad import Olad
from tests.rig.packets import Console, art_dmx, repeating, send
from tests.rig.waiting import eventually

DEBIAN = Path("/usr/lib/python3/dist-packages")


@pytest.fixture(params=["pypi", "debian"])
def bindings(request, tmp_path):
    """The environment in which a node imports these bindings."""
    if request.param == "pypi":
        return {}
    folder = tmp_path / "debian"
    folder.mkdir()
    (folder / "ola").symlink_to((DEBIAN / "ola").resolve(strict=True))
    return {"PYTHONPATH": str(folder)}


def findings(node):
    return [finding["code"] for finding in node.state()["findings"]]


def test_olad_starts_late_stands_still_and_restarts(pi, tmp_path, bindings):
    wire, desk = pi.wire(), Console(host=None, priority=150)
    text = strip_text(200, protocols=["ola"], ola_port=9011)
    with Node(tmp_path, text, env=bindings) as node, Olad({"e131": [1, 2]}, port=9011) as olad:
        for run in 1, 2:
            eventually(lambda run=run: node.log.count("No olad on port 9011") == run)
            eventually(lambda: findings(node) == ["no_olad"])
            assert b":5568" not in subprocess.check_output(["ss", "-Hulan"])
            wire.wait(bytes(600))
            olad.start()
            eventually(lambda run=run: node.log.count("Connected to olad") == run)
            eventually(lambda: not findings(node))
            with desk.showing(ramp(600, run)):
                wire.wait(grb(ramp(600, run)))
                eventually(lambda: [s["priority"] for s in node.state()["sources"]] == [150])
            if run == 2:
                time.sleep(3)  # Longer than a silent sACN source lasts.
                assert wire.last().data == grb(ramp(600, run))
            olad.stop()
        wire.wait(bytes(600))


def test_a_silent_program_on_olads_port_is_reported(pi, tmp_path):
    with socket.create_server(("127.0.0.1", 9010)), dmx_node(tmp_path, protocols=["ola"]) as node:
        eventually(lambda: findings(node) == ["no_olad"])
        assert "does not answer" in node.log


def test_a_standing_look_is_fetched_on_connecting(pi, tmp_path, bindings):
    wire = pi.wire()
    text = strip_text(protocols=["ola"])
    with Olad({"e131": [1]}) as olad:
        olad.start()
        with Node(tmp_path, text, env=bindings), Console().showing([1, 2, 3]):
            wire.wait([2, 1, 3])
        wire.wait([0, 0, 0])
        with Node(tmp_path, text, env=bindings) as node:
            wire.wait([2, 1, 3])
            assert node.reload(strip_text(2, protocols=["ola"], mode="single_rgb"))
            wire.wait([2, 1, 3] * 2)


def test_a_change_of_universe_in_place_is_followed(pi, tmp_path):
    wire, desk = pi.wire(), Console()
    with Olad({"e131": [1, 2]}) as olad, dmx_node(tmp_path, protocols=["ola"]) as node:
        olad.start()
        with desk.showing([1, 1, 1, 2, 2, 2], size=3):
            wire.wait([1] * 3)
            assert node.reload(strip_text(protocols=["ola"], universe=2))
            wire.wait([2] * 3)


def test_any_input_of_olad_will_do(pi, tmp_path):
    wire = pi.wire()
    with Olad({"artnet": [1]}) as olad, dmx_node(tmp_path, 2, protocols=["ola"]):
        olad.start()
        with repeating(lambda: send(art_dmx(ramp(6)))):
            wire.wait(grb(ramp(6)))


def test_sharing_sacn_with_olad_is_reported(pi, tmp_path):
    with Olad({"e131": [1]}) as olad, dmx_node(tmp_path) as node:
        olad.start()
        eventually(lambda: "Another program also uses UDP port 5568" in node.log)
        assert "sacn_port_shared" in findings(node)


@pytest.mark.parametrize("error", ["ImportError", "TypeError"])
def test_bindings_that_do_not_load_are_refused_with_the_cure(pi, tmp_path, monkeypatch, error):
    (tmp_path / "ola.py").write_text(f"raise {error}('out of date')")
    (tmp_path / "node.toml").write_text(strip_text(protocols=["ola"]))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    result = sk6812("run", tmp_path / "node.toml")
    assert result.returncode != 0
    assert "out of date" in result.stderr
    assert "pip install ola" in result.stderr
    assert "Traceback" not in result.stderr
