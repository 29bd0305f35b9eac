"""`sk6812 init`, `doctor` and `run` on the boards that differ."""

import re

import pytest

from ola_plugin.file import read_config
from tests.rig.node import Node, sk6812
from tests.rig.packets import Console

LANES = '[[strip]]\npixels = 6\noutput = "pio:23,5,17"\nlane_pixels = [1, 2, 3]\npower_pin = 22\n'


def bit_rates(text):
    return tuple(map(int, re.search(r"(\d+) kbit/s measured, (\d+) expected", text).groups()))


@pytest.mark.parametrize(
    ("boot", "output", "arrow"),
    [
        ({"model": "pi5", "spi": ()}, "pio:18", "[12]< GPIO 18"),
        ({"model": "pi5"}, "pio:18", "pio:20-27"),
        ({"model": "pi4"}, "spi", "GPIO 10 >[19]"),
        ({"model": "pi4", "spi": ()}, "virtual", "on virtual"),
    ],
)
def test_init_takes_the_boards_likeliest_output_and_shows_its_pin(
    pi, tmp_path, boot, output, arrow
):
    pi.boot(**boot)
    assert arrow in sk6812("init", tmp_path / "node.toml").stdout
    assert read_config(tmp_path / "node.toml").strip[0].output == output


def test_init_gives_each_lane_its_pixels(pi, tmp_path):
    pi.boot("pi5")
    assert sk6812("init", tmp_path / "a.toml", "--output", "pio:20-27").stdout.count("]<") == 5
    assert read_config(tmp_path / "a.toml").strip[0].lanes == (60,) * 8
    assert "output must be GPIO" in sk6812("init", tmp_path / "b.toml", "--output", "pio:40").stderr


def test_the_reports_take_a_file_without_a_strip_and_one_with_a_matrix(pi, tmp_path):
    (file := tmp_path / "node.toml").write_text('[web]\nlisten = "127.0.0.1:6812"\nedit = true\n')
    for command in ("check", "patch", "doctor"):
        assert "has no strip yet" in sk6812(command, file).stdout
    segment = '[[strip.segment]]\nname = "Top"\nx = 1\nwidth = 3\nheight = 2\n'
    file.write_text(f"[[strip]]\npixels = 16\n[strip.layout]\nwidth = 4\n{segment}")
    assert "in 4 x 4\n  segment Top: 3 x 2 at column 1, row 0" in sk6812("check", file).stdout


def test_doctor_lists_lanes_and_times_the_pio(pi, tmp_path):
    pi.boot("pi5", spi=())
    (file := tmp_path / "node.toml").write_text(LANES)
    result = sk6812("doctor", file)
    assert result.returncode == 0
    for row in ("5 +29 +LEDs 1-2", "22 +15 +the supply, on when high", "T1H +900 ns .* ok"):
        assert re.search(row, result.stdout)
    assert "only on an emulator" in result.stdout
    assert bit_rates(result.stdout)[1] == 833
    assert (pi.hardware.pio_routed, pi.line(22).level()) == (0, None)
    assert "pixels on pio:18" in sk6812("doctor").stdout


def test_doctor_shows_a_slow_clock_without_a_pulse(pi):
    pi.boot(core_min_mhz=50)
    result = sk6812("doctor")
    measured, expected = bit_rates(result.stdout)
    assert (result.returncode, expected) == (1, 822)
    assert measured < expected / 3  # It is a tenth, which no load can blur that far.
    assert "These differ" in result.stdout
    assert pi.wire().frames() == []


def test_a_node_drives_lanes_from_sacn_and_doctor_leaves_them_alone(pi, tmp_path):
    pi.boot("pi5", spi=())
    wires = [pi.wire(f"pio:{gpio}", length=3 * n) for n, gpio in enumerate((23, 5, 17), 1)]
    with Node(tmp_path, LANES + 'order = "RGB"\n[strip.dmx]\ngamma = 1\non_loss = "hold"') as node:
        Console().send(range(1, 19), 1)
        for wire, slots in zip(wires, (range(1, 4), range(4, 10), range(10, 19)), strict=True):
            wire.wait(slots)
        assert "not measured, as the output is in use" in sk6812("doctor", node.file).stdout
        assert pi.line(22).level() == 1
    assert [any(wire.last().data) for wire in wires] == [False] * 3
    assert pi.line(22).level() == 0
