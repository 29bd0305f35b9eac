"""`sk6812 run` as a service: start, stop, reload and saved state."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from time import monotonic

import pytest

from tests.rig.node import COMMAND, Node, sk6812
from tests.rig.packets import Console
from tests.rig.waiting import eventually

STRIP = '[[strip]]\nname = "Desk"\npixels = 2\ntransition = 0\n'
RED, BLUE = [0, 255, 0] * 2, [0, 0, 255] * 2  # As GRB.


def light(node, rgb):
    node.api("strips/desk", type="set", rgb=rgb)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
@pytest.mark.parametrize("output", ["spi", "pwm:18", "pcm:21"])
def test_a_stop_darkens_and_releases_the_strip(pi, tmp_path, output, number):
    wire = pi.wire(output, length=6)
    with Node(tmp_path, f'{STRIP}output = "{output}"\n[strip.dmx]') as node:
        with Console().showing([255, 0, 0] * 2):
            wire.wait(RED)
            assert node.stop(number) == 0
        wire.wait([0] * 6)
    assert pi.hardware.allocations == pi.hardware.frees


@pytest.mark.parametrize("output", ["spi", "pwm:18"])
def test_dark_puts_out_what_a_killed_node_left_lit_and_leaves_a_running_one(pi, tmp_path, output):
    wire = pi.wire(output, length=6)
    with Node(tmp_path, f'{STRIP}output = "{output}"') as node:
        light(node, [255, 0, 0])
        assert "in use" in sk6812("dark", node.file).stderr
        wire.wait(RED)
        node.kill()
        eventually(lambda: sk6812("dark", node.file).returncode == 0)
        wire.wait([0] * 6)


def test_an_unusable_output_ends_it_at_once(pi, tmp_path):
    with Node(tmp_path, STRIP) as node:
        second = sk6812("run", node.file)
    pi.boot("pi4", spi=())
    without_spi = sk6812("run", node.file)
    for result, words in ((second, "in use"), (without_spi, "dtparam=spi=on")):
        assert result.returncode == 1
        assert words in result.stderr
        assert "Traceback" not in result.stderr


def test_a_taken_web_port_stops_only_a_node_that_asked_for_it(pi, tmp_path):
    virtual = f'{STRIP}output = "virtual"\n'
    with Node(tmp_path / "a", virtual), Node(tmp_path / "b", virtual) as second:
        assert "Running without the web page" in second.log
        second.file.write_text(f'{virtual}[web]\nlisten = "127.0.0.1:6812"')
        assert "cannot listen on port 6812" in sk6812("run", second.file).stderr


@pytest.mark.parametrize(
    "bad",
    [
        "[[strip",
        "",
        f'{STRIP}output = "spi:/dev/spidev7.0"',
        STRIP.replace("pixels = 2", "pixels = 5000") + 'chip = "sk6812-rgbw"',
        f'{STRIP}gamma = 1\n[[strip]]\npixels = 1\noutput = "spi:/dev/spidev7.0"',
    ],
)
def test_a_bad_file_leaves_the_show_alone(pi, tmp_path, bad):
    wire = pi.wire()
    with Node(tmp_path, STRIP) as node:
        light(node, [255, 0, 0])
        wire.wait(RED)
        wire.clear()
        assert not node.reload(bad)
        light(node, [0, 0, 255])
        wire.wait(BLUE)
        assert all(any(frame.data) for frame in wire.frames())


def test_a_reload_that_fails_late_brings_the_old_strip_back(pi, tmp_path):
    wire, held = pi.wire("pwm:18", length=6), f'{STRIP}output = "pcm:21"\ndma_channel = 9\n'
    with (
        Node(tmp_path / "a", f'{STRIP}output = "pwm:18"') as node,
        Node(tmp_path / "b", f'{held}[web]\nlisten = "off"'),
    ):
        light(node, [255, 0, 0])
        assert not node.reload(held)
        assert "in use" in node.log
        wire.wait(RED)
        light(node, [0, 0, 255])
        wire.wait(BLUE)


def test_strips_swap_their_outputs_and_keep_their_lights(pi, tmp_path):
    def text(desk, shelf):
        return f'{STRIP}output = "{desk}"\n{STRIP.replace("Desk", "Shelf")}output = "{shelf}"'

    other = pi.add_spi("3.0")
    first, second = pi.wire(), pi.wire(other)
    with Node(tmp_path, text("spi", other)) as node:
        light(node, [255, 0, 0])
        node.api("strips/shelf", type="set", rgb=[0, 0, 255])
        assert node.reload(text(other, "spi"))
        first.wait(BLUE)
        second.wait(RED)


def test_a_strip_that_leaves_the_file_comes_back_as_it_was(pi, tmp_path):
    wire = pi.wire()
    with Node(tmp_path, STRIP) as node:
        light(node, [255, 0, 0])
        assert node.reload(STRIP.replace("Desk", "Shelf"))
        node.stop()
        node.start()
        assert not any(wire.last().data)
        assert node.reload(STRIP)
        wire.wait(RED)


def test_a_pipe_is_read_once_and_the_state_goes_in_the_working_folder(pi, tmp_path):
    script = 'exec "$0" run <(cat "$2")'
    with Node(tmp_path, STRIP, command=("bash", "-c", script, COMMAND)) as node:
        assert not node.reload()
        assert "is a pipe" in node.log
    assert (tmp_path / "stdin.state" / "id").exists()


def test_while_it_waits_for_its_file_only_a_stop_ends_it(pi, tmp_path):
    os.mkfifo(pipe := tmp_path / "node.toml")
    with subprocess.Popen([COMMAND, "run", pipe]) as process, pipe.open("w"):
        process.send_signal(signal.SIGHUP)
        process.terminate()
        assert process.wait(30) == -signal.SIGTERM


def test_a_reload_changes_only_what_changed(pi, tmp_path):
    other = f'[[strip]]\nname = "Shelf"\noutput = "{pi.add_spi("3.0")}"\npower_on = "on"\n'
    desk, shelf = pi.wire(), pi.wire("spi:/dev/spidev3.0")
    with Node(tmp_path, STRIP) as node:
        light(node, [255, 0, 0])
        desk.wait(RED)
        desk.clear()
        for pixels in (1, 3):
            assert node.reload(f"{STRIP}{other}pixels = {pixels}")
            shelf.wait([255] * 3 * pixels)
        assert node.reload(f'{STRIP}[web]\nlisten = "127.0.0.1:7000"')
        shelf.wait([0] * 9)
        node.port = 7000
        assert [strip["info"]["id"] for strip in node.api()["strips"]] == ["desk"]
        assert {frame.data for frame in desk.frames()} <= {bytes(RED)}


def test_500_reloads_leak_nothing(pi, tmp_path):
    def held():
        folder = Path(f"/proc/{node.process.pid}")
        return len(list((folder / "fd").iterdir())), len(list((folder / "task").iterdir()))

    wire = pi.wire()
    with Node(tmp_path, f"{STRIP}[strip.dmx]") as node:
        light(node, [255, 0, 0])
        descriptors, threads = held()
        for count in range(500):
            assert node.reload(
                f"{STRIP}gamma = {1 + count // 2 % 2}\n[strip.dmx]\nuniverse = {2 + count}"
            )
        wire.wait(RED)
        # The event loop's pool of worker threads grows to a fixed size.
        eventually(lambda: held()[0] <= descriptors and held()[1] <= threads + 4, describe=held)


def test_state_comes_back_after_a_power_cut_without_a_flash(pi, tmp_path):
    wire = pi.wire()
    with Node(tmp_path, STRIP) as node:
        light(node, [255, 0, 0])
        eventually((node.state_dir / "state.json").exists)
        identity = node.api()["node"]["id"]
        node.kill()
        wire.clear()
        node.start()
        assert wire.frames()[0].data == bytes(RED)
        assert node.api()["node"]["id"] == identity


@pytest.mark.parametrize(
    ("part", "left"), [({}, [0] * 6), ({"light": "end"}, [0, 255, 0, 0, 0, 0])]
)
def test_a_switch_outlives_a_power_cut_when_the_prompt_writes_are_spent(pi, tmp_path, part, left):
    def saved():
        return state.exists() and state.read_text()

    wire, state = pi.wire(), tmp_path / "node.state/state.json"
    hasty = (
        "import sys; from ola_plugin import cli; from sk6812.driver import pacing; "
        "pacing._FREE_WRITES, pacing._WRITE_S = 0, 3600; sys.exit(cli.main())"
    )
    text = f'{STRIP}[[strip.segment]]\nname = "End"\nstart = 1\npixels = 1'
    with Node(tmp_path, text, command=(sys.executable, "-c", hasty)) as node:
        light(node, [0, 0, 255])
        before = eventually(saved)
        light(node, [255, 0, 0])
        node.api("strips/desk", type="set", on=False, **part)
        eventually(lambda: saved() != before)
        node.kill()
        wire.clear()
        node.start()
        assert list(wire.frames()[0].data) == left


def test_a_burst_of_changes_is_saved_in_few_writes_and_whole_at_a_stop(pi, tmp_path):
    wire, versions = pi.wire(), set()
    with Node(tmp_path, STRIP) as node:
        state, began = node.state_dir / "state.json", monotonic()
        for level in range(256):
            light(node, [0, 0, level])
            versions.add(state.exists() and state.read_text())
        assert len(versions) <= 2 + monotonic() - began
        node.stop()
        node.start()
        wire.wait(BLUE)


@pytest.mark.parametrize(
    "junk", ["", '{"version": 1, "strips": {"desk": {}}}', "[" * 100_000, "\0"]
)
def test_a_damaged_state_file_is_set_aside(pi, tmp_path, junk):
    node = Node(tmp_path, STRIP)
    node.state_dir.mkdir()
    (node.state_dir / "state.json").write_text(junk)
    with node:
        assert "is damaged" in node.log
        assert (node.state_dir / "state.json.damaged-1").read_text() == junk


def test_a_full_disk_keeps_the_old_state_and_the_show(pi, tmp_path):
    wire, node = pi.wire(), Node(tmp_path, STRIP)
    node.state_dir.mkdir()
    state, filler = node.state_dir / "state.json", node.state_dir / "filler"
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=64k", "small", node.state_dir], check=True)
    try:
        with node:
            light(node, [255, 0, 0])
            eventually(state.exists)
            before = state.read_text()
            with pytest.raises(OSError, match="No space"):
                filler.write_bytes(bytes(100_000))
            light(node, [0, 0, 255])
            eventually(lambda: "No space left" in node.log)
            wire.wait(BLUE)
            assert state.read_text() == before
            filler.unlink()
            node.stop()
            node.start()
            wire.wait(BLUE)
    finally:
        subprocess.run(["umount", node.state_dir], check=True)
