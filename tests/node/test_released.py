"""What release 0.1.0 wrote opens whole: its example with every line on, and the state it saved."""

import json
import shutil
import tomllib
from pathlib import Path

from tests.rig.node import Node

RELEASED = Path(__file__).with_name("released")


def within(old, new):
    """Say whether all that the old data holds is in the new."""
    if isinstance(old, dict):
        return all(within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(within, old, new))
    return old == new


def test_the_file_and_the_state_open_whole(pi, tmp_path):
    text = (RELEASED / "node.toml").read_text()
    stored = json.loads((RELEASED / "state.json").read_text())["strips"]
    node = Node(tmp_path, text)
    node.state_dir.mkdir()
    shutil.copy(RELEASED / "state.json", node.state_dir)
    for _ in ("as released", "as saved again"):
        with node:
            pi.wire().wait([0] * 120 + [0, 255, 0, 0, 0, 0, 0, 255] * 2)
            pi.wire("spi:/dev/spidev1.0").wait([0, 0, 255] * 2)
            assert within(tomllib.loads(text)["strip"], node.api("config")["strip"])
            for strip in node.api()["strips"]:
                old, state = stored[strip["info"]["id"]], strip["state"]
                assert within({key: old[key] for key in ("looks", "tuning", "live_allowed")}, state)
                assert all(within(old["tuning"], tuning) for tuning in state["tunings"].values())
                assert state["energy_wh"] >= old["energy_wh"]
            assert not node.api()["node"]["edit"]
        assert "damaged" not in node.log
    assert node.file.read_text() == text
