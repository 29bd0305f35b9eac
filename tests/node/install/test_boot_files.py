"""The edits to config.txt and cmdline.txt."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ola_plugin.install.boot_files import cmdline_with, cmdline_without, config_with, config_without

SPI, CLOCK = ["dtparam=spi=on"], ["core_freq=500", "core_freq_min=500"]
BUFFER = ["spidev.bufsiz=65536"]


def active(text):
    return [line for line in text.splitlines() if line and not line.startswith("#")]


@pytest.mark.parametrize(
    ("old", "lines", "new"),
    [
        ("#dtparam=spi=on\n[pi5]\na=1", SPI, "[pi5] a=1 [all] dtparam=spi=on"),
        ("dtparam=spi=off\ndtparam=i2c=on\n", SPI, "dtparam=i2c=on [all] dtparam=spi=on"),
        ("core_freq=400\ncore_freq_min=500\n", CLOCK, "core_freq_min=500 [all] core_freq=500"),
        ("[pi3]\ndtparam=spi=on\n", SPI, "[pi3] dtparam=spi=on [all] dtparam=spi=on"),
        ("dtoverlay=vc4\n", SPI, "dtoverlay=vc4 [all] dtoverlay= dtparam=spi=on"),
        ("dtoverlay=vc4\n", ["dtoverlay=spi1-1cs"], "dtoverlay=vc4 [all] dtoverlay=spi1-1cs"),
        ("[cm4]\n[all]\ndtparam=spi=on\n", SPI, "[cm4] [all] dtparam=spi=on"),
    ],
)
def test_lines_end_up_in_force_on_every_board(old, lines, new):
    assert active(config_with(old, lines)) == new.split()


ROWS = [
    "",
    "[all]",
    "[pi4]",
    "# é",
    "core_freq=250",
    "dtparam=spi=off",
    "dtoverlay=a",
    *SPI,
    *CLOCK,
]


@given(st.lists(st.sampled_from(ROWS)), st.sampled_from(["\n", "\r\n"]))
def test_edits_are_made_once_and_undone_exactly(rows, end):
    old = end.join(rows)
    new = config_with(config_with(old, SPI), CLOCK)
    assert config_with(new, SPI + CLOCK) == new
    assert config_without(new) == old


def test_lines_added_since_stay_in_force_after_the_undoing():
    edited = config_with("[pi5]\na=1\n", SPI) + "b=2\n"
    assert active(config_without(edited)) == ["[pi5]", "a=1", "[all]", "b=2"]


@pytest.mark.parametrize(
    "old", ["root=a quiet", "root=a spidev.bufsiz=4096 quiet\r\n", "root=a quiet\nroot=old\n"]
)
def test_the_command_line_stays_one_line(old):
    new = cmdline_with(old, BUFFER)
    assert new == "root=a quiet spidev.bufsiz=65536\n" == cmdline_with(new, BUFFER)
    assert cmdline_without(new, old) == old


def test_undoing_keeps_what_others_put_on_the_command_line():
    edited = "root=b spidev.bufsiz=65536 splash\n"
    assert (
        cmdline_without(edited, "spidev.bufsiz=8192 root=a") == "root=b splash spidev.bufsiz=8192\n"
    )
