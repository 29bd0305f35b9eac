"""One strip on the PIO of a Pi 5, played by the rp2040-pio-emulator package."""

import errno
import struct
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sk6812 import Driver, OutputError, StripConfig
from sk6812.chips import CHIPS
from sk6812.output import check, darken, measure_bit_rate, timing
from sk6812.output.pio import machine
from tests.core.output.helpers import (
    BLACK,
    WHITE,
    as_nobody,
    noise,
    opened,
    other_program,
    refusal,
    resources,
)
from tests.rig import pio
from tests.rig.decoder import RESET_NS
from tests.rig.waiting import eventually


@pytest.fixture
def pi(pi):
    pi.boot("pi5", spi=())
    return pi


def low(pi, gpio):
    """Whether the PIO holds the pin low."""
    hardware = pi.hardware
    return bool((hardware.pio_routed & hardware.pio_outputs & ~hardware.pio_levels) >> gpio & 1)


@pytest.mark.parametrize("chip", CHIPS)
def test_every_chip_gets_its_pulses(pi, chip):
    config = StripConfig(output="pio:18", pixels=3, chip=chip)
    data = noise(3 * config.colors)
    with opened("pio:18", 3, chip=chip) as out:
        out.write(data)
    frame = pi.wire("pio:18", chip).frames()[0]
    assert frame.data == data.tobytes()
    made = {pulse.name: (round(pulse.ns),) * 2 for pulse in timing(config).pulses}
    assert frame.burst.widths == made
    assert (made["T0H"][0], made["T1H"][0], made["period"][0]) == (300, 900, 1200)
    assert check(config) == ()


def test_any_pins_and_lengths_get_their_own_bytes_in_order(pi):
    @settings(max_examples=25)
    @given(st.data())
    def run(data):
        first = data.draw(st.integers(0, 27))
        last = min(first + data.draw(st.sampled_from([7, 15, 27])), 27)
        gpios = data.draw(st.lists(st.integers(first, last), min_size=1, max_size=24, unique=True))
        lanes = [data.draw(st.integers(1, 3)) for _ in gpios]
        pi.boot("pi5", spi=())
        frame = noise(3 * sum(lanes))
        with opened(f"pio:{','.join(map(str, gpios))}", sum(lanes), lane_pixels=lanes) as out:
            out.write(frame)
        for gpio, (start, stop) in zip(gpios, pairwise(accumulate(lanes, initial=0)), strict=True):
            lit, dark = pi.wire(f"pio:{gpio}").frames()
            assert lit.data == frame[3 * start : 3 * stop].tobytes().ljust(3 * max(lanes), b"\0")
            assert dark.data == bytes(3 * max(lanes))
            assert low(pi, gpio)
        assert pi.hardware.pio_routed == sum(1 << gpio for gpio in gpios)

    run()


def test_24_lanes_are_one_light_with_one_limit(pi):
    config = StripConfig(output="pio:4-27", pixels=48, max_current_ma=480, dither=False)
    wires = [pi.wire(f"pio:{gpio}") for gpio in range(4, 28)]
    with Driver(config) as driver:
        driver.show(np.full((48, 3), 255, np.uint8))
        levels = b"".join(wire.wait(any).data for wire in wires)
    assert len(levels) == 144
    assert 460 < 48 + sum(levels) * 12 / 255 <= 480


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("pixels", [1, 20])
def test_frames_at_full_speed_keep_their_reset_whenever_the_driver_returns(pi, late, pixels):
    pi.hardware.pio_returns_late = late
    sent = [noise(3 * pixels, seed) for seed in range(8)]
    with opened("pio:18", pixels) as out:
        for data in sent:
            out.write(data)
    frames = pi.wire("pio:18").frames()
    assert [frame.data for frame in frames] == [*map(bytes, sent), bytes(3 * pixels)]
    assert min(frame.burst.low_after_ns for frame in frames) >= RESET_NS


@pytest.mark.parametrize(
    ("output", "lanes", "rgb", "rgbw"),
    [("pio:20-27", 8, 2730, 2047), ("pio:4,12", 2, 1365, 1023), ("pio:4-27", 24, 682, 511)],
)
def test_an_old_kernel_refuses_a_frame_with_the_size_that_fits(pi, output, lanes, rgb, rgbw):
    pi.boot("pi5", spi=(), kernel="6.12.19")
    for chip, most in (("sk6812", rgb), ("sk6812-rgbw", rgbw)):
        error = refusal(output, lanes * (most + 1), chip=chip)
        assert error.code == "too_long"
        assert f"{rgb} RGB or {rgbw} RGBW pixels a lane" in str(error)
        with opened(output, lanes * most, chip=chip) as out:
            out.write(np.zeros_like(out.latched))
    transfers = pi.wire("pio:20" if lanes == 8 else "pio:4").transfers()
    assert [transfer.torn for transfer in transfers] == [False, False]


def test_the_longest_strip_is_one_buffer_unless_the_driver_refuses(pi):
    with opened("pio:4-27", 120_000, chip="sk6812-rgbw") as out:
        out.write(np.zeros(480_000, np.uint8))
    (transfer,) = pi.wire("pio:27").transfers()
    assert not transfer.torn
    assert len(pio.words(transfer.raw)) == 5000 * 32 + 3
    pi.hardware.pio_unknown_calls = 1 << 3
    assert "682 RGB" in str(refusal("pio:4-27", 120_000))


def test_the_calls_have_the_kernels_sizes_with_pointers_of_either_size():
    for call in (machine._XFER_DATA, machine._XFER_DATA32):
        assert [struct.calcsize(call.layout.replace("P", word)) for word in "IQ"] == [12, 16]


@pytest.mark.parametrize(
    ("boot", "code", "cure"),
    [
        ({"model": "pi4"}, "unsupported_board", "spi output"),
        ({"model": "pi5"}, "no_pio", "the kernel or the bootloader is too old"),
        ({"model": "pi5", "modules": ("rp1_pio",)}, "no_pio", "so the bootloader is too old"),
        ({"model": "pi5", "system": "container"}, "no_pio", "--device /dev/pio0"),
        ({"model": "pi5", "system": "haos"}, "no_pio", "bootloader image"),
    ],
)
def test_a_missing_device_is_explained(pi, boot, code, cure):
    pi.boot(**boot)
    Path("/dev/pio0").unlink(missing_ok=True)
    error = refusal("pio:4")
    assert (error.code, cure in str(error)) == (code, True)


@pytest.mark.parametrize(
    ("field", "value", "code", "cure"),
    [
        ("pio_taken_machines", 0xF, "pio_busy", "no free state machine"),
        ("pio_taken_slots", 0xFFFFFF00, "pio_busy", "no free room for a program"),
        ("pio_no_dma", 1, "pio_busy", "no free DMA channel"),
        ("pio_unknown_calls", 1 << 20, "no_pio", "rpi-eeprom-update"),
    ],
)
def test_each_refusal_of_the_driver_has_its_own_cure(pi, field, value, code, cure):
    before = resources()
    setattr(pi.hardware, field, value)
    error = refusal("pio:18")
    assert (error.code, cure in str(error)) == (code, True)
    assert resources() == before


def test_what_other_programs_leave_is_enough(pi):
    pi.hardware.pio_taken_machines, pi.hardware.pio_taken_slots = 0x7, 0xFFFF000F
    pi.hardware.pio_unknown_calls = 1 << 44 | 1 << 3 | 1 << 2  # The first driver's.
    with opened("pio:18") as out:
        out.write(noise(12))
    assert pi.wire("pio:18").frames()[0].data == noise(12).tobytes()


def test_pio_needs_access_to_the_device_but_not_root(pi):
    with as_nobody(), opened("pio:18") as out:
        out.write(noise(12))
    Path("/dev/pio0").chmod(0o600)
    with as_nobody():
        error = refusal("pio:18")
    assert error.code == "no_permission"
    assert "usermod -aG gpio" in str(error)
    assert "*-pio" in str(error)
    pi.deny("/dev/pio0", errno.EPERM)
    assert "--device /dev/pio0" in str(refusal("pio:18"))


@pytest.mark.parametrize("late", [False, True])
def test_a_stalled_machine_times_out_with_its_pins_low_and_is_opened_again(pi, late, monkeypatch):
    monkeypatch.setattr(machine, "_STUCK_S", 0.05)
    pi.hardware.pio_returns_late = late
    with opened("pio:18") as out:
        pi.stall_pio()
        if not late:
            out.write(noise(12))  # This driver has returned before it knows.
        with pytest.raises(OutputError, match="reboot") as caught:
            out.write(noise(12))
        assert caught.value.code == "timed_out"
        assert low(pi, 18)
        pi.stall_pio(False)
        out.write(noise(12, 1))
        assert pi.wire("pio:18").last().data == noise(12, 1).tobytes()


def test_a_running_strip_comes_back_after_a_failure(pi):
    pi.hardware.pio_returns_late = True
    with Driver(StripConfig(output="pio:18", pixels=4)) as driver:
        pi.stall_pio()
        driver.show(np.full((4, 3), 255, np.uint8))
        assert "timed out" in eventually(lambda: driver.state.error)
        pi.stall_pio(False)
        pi.wire("pio:18").wait(WHITE)


def test_a_strip_that_a_killed_program_left_lit_can_be_darkened(pi):
    wire, config = pi.wire("pio:18"), StripConfig(output="pio:18", pixels=4)
    with other_program("pio:18") as host:
        wire.wait(WHITE)
        with pytest.raises(OutputError, match="GPIO 18 is in use"):
            darken(config)
        host.kill()
    darken(config)
    assert wire.last().data == BLACK


@pytest.mark.parametrize(
    ("node", "output", "user"),
    [
        ("spidev0.0", "pio:4-11", "SPI bus 0 has GPIO 8, 9, 10, 11"),
        ("i2c-1", "pio:3", "I2C bus 1 has GPIO 3"),
        ("ttyAMA0", "pio:14-17", "the serial port ttyAMA0 has GPIO 14, 15"),
    ],
)
def test_a_pin_of_a_bus_that_is_on_is_warned_of(pi, node, output, user):
    config = StripConfig(output=output, pixels=8)
    pi.add_device("ttyAMA10")  # The debug connector.
    assert check(config) == ()
    pi.add_device(node)
    (finding,) = check(config)
    assert (finding.code, finding.severity) == ("pin_shared", "warning")
    assert user in finding.message


@pytest.mark.parametrize(("spi", "gpio"), [("0.0", 10), ("2.0", 2)])
def test_pio_and_spi_never_drive_one_pin(pi, spi, gpio):
    outputs = pi.add_spi(spi), f"pio:{gpio}"
    for first, second in (outputs, reversed(outputs)):
        with opened(first):
            assert f"GPIO {gpio} is in use" in str(refusal(second))


def test_timing_the_pio_makes_no_pulses_and_takes_no_pin(pi):
    assert measure_bit_rate(StripConfig(output="pio:18", pixels=4)) > 0
    assert pi.hardware.pio_routed == 0
    with opened("pio:18"), pytest.raises(OutputError, match="in use"):
        measure_bit_rate(StripConfig(output="pio:18", pixels=4))
