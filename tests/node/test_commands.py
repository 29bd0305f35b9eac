"""The `sk6812` commands besides `run`."""

import os
import pty
import re
import signal
import subprocess
from dataclasses import fields
from pathlib import Path

import pytest

from ola_plugin.config import HostConfig, WebConfig
from ola_plugin.file import read_config
from sk6812 import DmxConfig, SegmentConfig, StripConfig
from sk6812.settings.layout import LayoutConfig
from tests.rig.node import COMMAND, Node, sk6812
from tests.rig.packets import Console
from tests.rig.waiting import eventually

STRIP = '[[strip]]\nname = "Desk"\npixels = 200\n'


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "node.toml"
    path.write_text(STRIP + "[strip.dmx]\n")
    return path


def test_init_writes_a_file_that_checks_even_with_every_line_switched_on(tmp_path):
    assert sk6812("init", "--chip", "SK6812B", "--pixels", 90, cwd=tmp_path).returncode == 0
    file = tmp_path / "sk6812.toml"
    assert "90 x sk6812b" in sk6812("check", file).stdout
    assert read_config(file).web.address.private
    file.write_text(re.sub(r"^# (\w+ = |\[\[)", r"\1", file.read_text(), flags=re.MULTILINE))
    assert "segment Left: pixels 0-29" in sk6812("check", file).stdout


def test_init_offers_the_network_at_a_terminal(tmp_path):
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"y\n")
    result = sk6812("init", tmp_path / "a.toml", stdin=terminal)
    os.close(keyboard)
    os.close(terminal)
    assert "sk6812 token" in result.stdout
    assert not read_config(tmp_path / "a.toml").web.address.private


def test_init_overwrites_nothing(file):
    result = sk6812("init", file)
    assert (result.returncode, "exists" in result.stderr) == (1, True)
    assert file.read_text().startswith(STRIP)


@pytest.mark.parametrize("command", ["check", "run", "patch", "doctor", "test", "monitor", "token"])
def test_a_bad_file_ends_with_one_line(file, command):
    file.write_text(STRIP + '"\\u001b[2J" = 1')
    result = sk6812(command, file)
    assert result.returncode == 1
    assert "unknown key" in result.stderr
    assert result.stderr.strip().isprintable()


def test_a_name_that_the_terminal_cannot_show_is_spelled_out(file):
    file.write_text(STRIP.replace("Desk", "Küche"))
    result = sk6812("check", file, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert r"K\xfcche: 200" in result.stdout


def test_output_onto_a_full_disk_ends_with_one_line(file):
    with Path("/dev/full").open("w") as full:
        result = subprocess.run(
            [COMMAND, "patch", file], stdout=full, stderr=subprocess.PIPE, text=True, check=False
        )
    assert (result.returncode, result.stderr) == (1, "sk6812: [Errno 28] No space left on device\n")


def test_patch_prints_universes_and_slots(file):
    rows = [line.split()[:2] for line in sk6812("patch", file).stdout.splitlines()]
    assert rows[2:] == [["1", "1-510"], ["2", "1-90"]]


def test_doctor_prints_pulses_rate_and_supply(pi, file):
    result = sk6812("doctor", file)
    assert result.returncode == 0
    assert re.search(r"T0H +304 ns +200-400 +ok", result.stdout)
    assert "156.2 frames a second" in result.stdout
    assert "7.40 A with every LED at full" in result.stdout
    file.write_text(STRIP + 'output = "pwm:18"')
    assert re.search(r"T0H +407 ns +200-400 +OUTSIDE", sk6812("doctor", file).stdout)


def test_doctor_gives_boot_lines_and_fails(pi):
    pi.boot("pi4", spi=())
    result = sk6812("doctor")
    assert result.returncode == 1
    assert "dtparam=spi=on" in result.stdout
    assert "/boot/firmware/config.txt" in result.stdout


def test_patterns_are_explained_in_turn_and_end_dark(pi, file):
    result = sk6812("test", file, "--seconds", 0.1)
    assert re.findall(r"^  (\w+):", result.stdout, re.MULTILINE)[:4] == list(COLORS)
    assert 'set chip = "sk6812-rgbw"' in result.stdout
    assert not any(pi.wire().last().data)


COLORS = {"red": [0, 56, 0], "green": [56, 0, 0], "blue": [0, 0, 56], "white": [56, 56, 56]}
RULER = {0: "green", 9: "blue", 49: "red", 199: "white"}


@pytest.mark.parametrize("name", [*COLORS, "ruler"])
def test_a_pattern_reaches_the_wire(pi, file, name):
    with subprocess.Popen([COMMAND, "test", file, "--pattern", name, "--seconds", "60"]) as process:
        data = list(pi.wire().wait(any, 60).data)
        process.terminate()
    if name == "ruler":
        assert [data[3 * at :][:3] for at in RULER] == [COLORS[mark] for mark in RULER.values()]
        assert data[3:27] == [0] * 24
    else:
        assert data == COLORS[name] * 200


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_stopped_pattern_goes_dark(pi, file, number):
    wire = pi.wire()
    with subprocess.Popen(
        [COMMAND, "test", file, "--pattern", "Red", "--seconds", "60"]
    ) as process:
        wire.wait(any, 60)
        process.send_signal(number)
    assert not any(wire.last().data)


def test_monitor_shows_sources_as_text(pi, tmp_path):
    assert "no node answers" in sk6812("monitor", "--once").stderr
    text = f'[web]\nlisten = "0.0.0.0:6812"\n{STRIP}[strip.dmx]\n'
    with Node(tmp_path, text) as node, Console("Eos\x1b[2J", priority=150).showing([1] * 600):
        eventually(lambda: node.state()["sources"])
        assert "401" in sk6812("monitor", "--once").stderr
        shown = sk6812("monitor", node.file, "--once").stdout
    assert re.search(r"Eos.* 127\.0\.0\.1 +sacn +150 +1-2 +[\d.]+/s +active", shown)
    assert "Dropped: none" in shown
    assert "\x1b" not in shown


def test_the_token_is_kept_private_until_replaced(file):
    first = sk6812("token", file).stdout
    assert len(first.strip()) == 32
    assert sk6812("token", file).stdout == first != sk6812("token", file, "--new").stdout
    assert (file.with_suffix(".state") / "token").stat().st_mode & 0o777 == 0o600


def test_the_reference_names_every_key(request):
    docs = request.config.rootpath / "docs"
    manual = (docs / "configuration.md").read_text() + (docs / "layout.md").read_text()
    first_cells = "".join(re.findall(r"^\|([^|]*)\|", manual, re.MULTILINE))
    records = (StripConfig, SegmentConfig, DmxConfig, LayoutConfig, WebConfig, HostConfig)
    keys = {field.name for record in records for field in fields(record)} - {
        "segment",
        "dmx",
        "layout",
    }
    assert [key for key in keys if f"`{key}`" not in first_cells] == []


def test_the_monitor_says_that_a_node_has_no_strip(pi, tmp_path):
    with Node(tmp_path, "[web]"):
        assert sk6812("monitor", "--once").stdout.strip() == "The node has no strip yet."
