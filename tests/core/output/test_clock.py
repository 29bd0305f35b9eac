"""The core clock of a Pi 0 to 4, which SPI's pulses follow."""

import errno
from contextlib import closing

import numpy as np
import pytest

from sk6812 import Driver, OutputError, StripConfig
from sk6812.output import check, darken, measure_bit_rate, open_output, timing
from tests.core.output.helpers import WHITE, noise, opened, refusal
from tests.rig.decoder import decode

FIXED = "core_freq=250\ncore_freq_min=250"


def severity(**settings):
    findings = check(StripConfig(pixels=4, **settings))
    return next((finding.severity for finding in findings if finding.code == "core_clock"), None)


@pytest.mark.parametrize("system", ["haos", "pios"])
@pytest.mark.parametrize(("model", "least", "mhz"), [("pi3-400", 250, 250), ("pi4", 200, 500)])
def test_a_stock_pi_sends_nothing_and_gets_the_lines(pi, system, model, least, mhz):
    pi.boot(model, system=system, core_min_mhz=least)
    config = StripConfig(pixels=4)
    for start in (Driver, darken):
        with pytest.raises(OutputError, match=f"`core_freq={mhz}` and `core_freq_min={mhz}`") as e:
            start(config)
        assert e.value.code == "core_clock"
        assert "trust_clock" in str(e.value)
    (finding,) = check(config)
    assert finding.details["lines"] == f"core_freq={mhz}\ncore_freq_min={mhz}"
    assert pi.wire().transfers() == []


def test_trust_sends_anyway_and_an_idle_pi_4_then_turns_black_to_white(pi):
    pi.boot(core_min_mhz=200)
    assert severity(trust_clock=True) == "note"
    with opened(trust_clock=True) as out:
        out.write(np.zeros(12, np.uint8))
    wire = pi.wire()
    (transfer,) = wire.transfers()
    assert decode(wire.levels(transfer), transfer.hz).data == WHITE


@pytest.mark.parametrize(("least", "refused"), [(460, False), (450, True)])
def test_only_a_fall_that_breaks_a_pulse_is_refused(pi, least, refused):
    pi.boot(core_min_mhz=least)
    assert severity() == ("error" if refused else None)
    with opened(trust_clock=refused) as out:
        out.write(noise(12))
    if refused:
        with pytest.raises(AssertionError, match="T1H"):
            pi.wire().frames()
    else:
        assert pi.wire().last().data == noise(12).tobytes()


@pytest.mark.parametrize(("model", "output"), [("pi5", "spi"), ("pi4", "pwm:18"), ("pi5", "pio:4")])
def test_outputs_with_a_clock_of_their_own_are_left_alone(pi, model, output):
    pi.boot(model, core_min_mhz=100)
    config = StripConfig(pixels=4, output=output)
    with closing(open_output(config)) as out:
        out.write(noise(12))
    assert pi.wire(output).frames()[0].data == noise(12).tobytes()


@pytest.mark.parametrize("line", ["core_freq_fixed=1", "force_turbo=1"])
def test_the_firmware_is_believed_over_config_txt(pi, line):
    pi.boot(core_min_mhz=200, config_txt=line)
    assert severity() == "error"
    pi.hardware.booted_with += f"{line}\n".encode()
    assert severity() is None


@pytest.mark.parametrize(("least", "expected"), [(200, "error"), (500, None)])
def test_the_narrow_mailbox_is_enough(pi, least, expected):
    pi.boot(system="container", core_min_mhz=least)
    pi.add_device("vcio_gencmd")
    pi.deny("/dev/vcio", errno.EACCES)
    assert severity() == expected


@pytest.mark.parametrize(
    ("revision", "config_txt", "fixed_mhz"),
    [
        ("c03114", "# Stock.", None),
        ("c03114", "core_freq_min=500", 500),
        ("c03114", "#core_freq_min=500", None),
        ("c03114", "[pi5]\ncore_freq_min=500", None),
        ("c03114", "[pi5]\n[pi4]\r\ncore_freq_min=500 # For the strip\r\n", 500),
        ("c03114", "core_freq_min=200\nhdmi_enable_4kp60=1", None),
        ("c03114", "core_freq_min=500\nhdmi_enable_4kp60=1", None),
        ("c03114", "core_freq_min=500\n[all]\ncore_freq_min=200", None),
        ("c03114", "core_freq_fixed=1", 500),
        ("c03114", "[cm4]\ncore_freq_min=500", None),
        ("c03114", "[none]\n[pi4]\ncore_freq_min=500", None),
        ("c03114", "[gpio4=1]\n[all]\ncore_freq_min=500", 500),
        ("c03114", "[board-type=0x11]\ncore_freq_min=500", 500),
        ("b03140", "[cm4]\ncore_freq_min=500", 500),
        ("c03130", "[pi400]\ncore_freq_min=500", 500),
        ("c03130", "[pi4]\ncore_freq_min=500", 500),
        ("a02082", "# Stock.", None),
        ("a02082", "core_freq=250", 250),
        ("a02082", "force_turbo=1", 400),
        ("a02082", f"[pi3+]\n{FIXED}", None),
        ("a020d3", f"[pi3+]\n{FIXED}", 250),
        ("a02082", "include Fixed.txt", 250),
        ("a02082", "[pi4]\ninclude Fixed.txt", None),
        ("a02082", "include config.txt\ninclude missing.txt", None),
        ("902120", f"[pi3]\n{FIXED}", None),
        ("902120", f"[pi02]\n{FIXED}", 250),
        ("902120", f"[pi0w]\n{FIXED}", 250),
        ("9000c1", f"[pi1]\n{FIXED}", None),
        ("9000c1", f"[pi0]\n{FIXED}", 250),
        ("a01041", "# A Pi 2 never varies.", 250),
    ],
)
def test_without_the_firmware_config_txt_tells(pi, revision, config_txt, fixed_mhz):
    pi.boot(revision=revision, config_txt=config_txt, firmware=False)
    pi.write("/boot/firmware/Fixed.txt", FIXED)
    assert severity() == (None if fixed_mhz else "warning")
    if fixed_mhz:
        divisor = {250: 76, 400: 122, 500: 152}[fixed_mhz]
        assert timing(StripConfig(pixels=4)).clock_hz == fixed_mhz * 1e6 / divisor


def test_config_txt_counts_only_after_a_reboot(pi):
    pi.boot(firmware=False)
    pi.write("/boot/firmware/config.txt", "core_freq_fixed=1", since_boot=True)
    (finding,) = check(StripConfig(pixels=4))
    assert (finding.severity, "only a reboot" in finding.message) == ("warning", True)
    pi.boot(firmware=False, revision="a01041")  # A Pi 2 has nothing to wait for.
    pi.write("/boot/firmware/config.txt", "dtparam=spi=on", since_boot=True)
    assert severity() is None


def test_a_clock_that_cannot_be_read_is_warned_of_and_used(pi):
    pi.boot(system="container", firmware=False)
    assert (severity(), severity(trust_clock=True)) == ("warning", "note")
    with opened() as out:
        out.write(noise(12))
    assert pi.wire().last().data == noise(12).tobytes()


def test_a_trusted_clock_is_left_out_of_other_cures(pi):
    pi.boot(core_min_mhz=200, spi=())
    assert "core_freq" not in str(refusal(trust_clock=True))


def test_timing_spi_makes_no_pulses_and_works_on_a_refused_clock(pi):
    pi.boot(core_min_mhz=200, bufsiz=4096)
    assert measure_bit_rate(StripConfig(pixels=4)) > 0
    wire = pi.wire()
    assert wire.transfers()
    assert wire.frames() == []
