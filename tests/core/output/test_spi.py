"""The SPI output's limits, claims and faults."""

import errno
import fcntl
import logging
import struct
from pathlib import Path

import numpy as np
import pytest

from sk6812 import Driver, OutputError, StripConfig
from sk6812.output import check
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
from tests.rig.waiting import eventually


@pytest.mark.parametrize(("chip", "colors", "most"), [("sk6812", 3, 322), ("sk6812-rgbw", 4, 241)])
def test_a_frame_fits_the_buffer_whole_or_is_refused(pi, chip, colors, most):
    pi.boot(bufsiz=4096)
    with opened(pixels=most, chip=chip) as out:
        out.write(noise(most * colors))
    assert [frame.data for frame in pi.wire().frames()] == [noise(most * colors).tobytes()]

    error = refusal(pixels=most + 1, chip=chip)
    assert error.code == "buffer_too_small"
    assert f"{(most + 1) * colors * 4 + 232} bytes" in str(error)
    assert f"enough for {most}" in str(error)
    assert "`spidev.bufsiz=65536` to /boot/firmware/cmdline.txt" in str(error)


def test_a_frame_that_the_kernel_would_split_is_refused(pi):
    pi.boot(bufsiz=131072)
    error = refusal(pixels=4082, chip="sk6812-rgbw")
    assert error.code == "too_long"
    assert "4081" in str(error)
    with opened(pixels=4081, chip="sk6812-rgbw") as out:
        out.write(noise(4081 * 4))
    assert len(pi.wire().transfers()[0].raw) <= 65532


def test_a_pi_5_takes_the_longest_strip_with_the_buffer_it_asks_for(pi):
    pi.boot("pi5")
    assert "spidev.bufsiz=131072" in str(refusal(pixels=5000, chip="sk6812-rgbw"))
    pi.boot("pi5", bufsiz=131072)
    with opened(pixels=5000, chip="sk6812-rgbw") as out:
        out.write(noise(20000))
    assert pi.wire().last().data == noise(20000).tobytes()


def test_a_hidden_buffer_size_shows_at_the_first_frame(pi):
    pi.boot(bufsiz=4096)
    pi.write("/sys/module/spidev/parameters/bufsiz", None)
    with opened(pixels=400) as out, pytest.raises(OutputError, match="bufsiz=65536") as caught:
        out.write(noise(1200))
    assert caught.value.code == "buffer_too_small"


@pytest.mark.parametrize("revision", ["b03115", "a32082", "e031f9", "c05190", "000e"])
def test_any_revision_works(pi, revision):
    pi.boot(revision=revision)
    with opened() as out:
        out.write(noise(12))
    assert pi.wire().last().data == noise(12).tobytes()


@pytest.mark.parametrize("second", ["spi", "spi:/dev/spidev0.1"])
def test_a_bus_serves_one_strip_at_a_time(pi, second):
    with opened() as first:
        error = refusal(second)
        assert error.code == "in_use"
        assert "in use" in str(error)
        assert check(StripConfig(pixels=4)) == ()
        first.write(noise(12))
        with opened("spi:/dev/spidev1.0") as other_bus:
            other_bus.write(noise(12, 1))
    assert pi.wire().last().data == noise(12).tobytes()
    assert pi.wire("spi:/dev/spidev1.0").last().data == noise(12, 1).tobytes()
    with opened(second) as out:
        out.write(noise(12, 2))
    assert pi.wire().last().data == noise(12, 2).tobytes()


def test_another_programs_claim_holds_until_it_dies(pi):
    wire = pi.wire()
    with other_program("spi:/dev/spidev0.1") as host:
        wire.wait(WHITE)
        assert refusal().code == "in_use"
        host.kill()
    with Driver(StripConfig(pixels=4)):
        wire.wait(BLACK)


def test_a_neighbour_that_cannot_be_opened_is_no_obstacle(pi):
    pi.deny("/dev/spidev0.1", errno.EACCES)
    with opened() as out:
        out.write(noise(12))
    assert pi.wire().last().data == noise(12).tobytes()


def test_spi_needs_access_to_the_device_but_not_root(pi):
    with as_nobody(), opened() as out:
        out.write(noise(12))
    assert pi.wire().last().data == noise(12).tobytes()
    Path("/dev/spidev0.0").chmod(0o600)
    with as_nobody():
        error = refusal()
    assert error.code == "no_permission"
    assert "usermod -aG spi" in str(error)


def test_a_device_that_vanishes_is_opened_again(pi):
    with opened() as out:
        out.write(noise(12))
        pi.fail_spi()
        Path("/dev/spidev0.0").unlink()
        for code in ("failed", "no_spi"):
            with pytest.raises(OutputError) as caught:
                out.write(noise(12, 1))
            assert caught.value.code == code
        assert (out.latched == noise(12)).all()
        pi.add_spi("0.0")
        pi.fail_spi(False)
        out.write(noise(12, 2))
        assert refusal().code == "in_use"
    assert pi.wire().last().data == noise(12, 2).tobytes()


def test_a_strip_comes_back_with_its_bus_and_says_so_once(pi, caplog):
    with Driver(StripConfig(pixels=4)) as driver:
        pi.fail_spi()
        driver.show(np.full((4, 3), 255, np.uint8))
        assert "/dev/spidev0.0 failed" in eventually(lambda: driver.state.error)
        pi.fail_spi(False)
        pi.wire().wait(WHITE)
        eventually(lambda: driver.state.error is None)
    assert [record.levelno for record in caplog.records].count(logging.ERROR) == 1


def test_500_reloads_and_refusals_leak_nothing(pi):
    before = resources()
    for _ in range(500):
        with Driver(StripConfig(pixels=4)):
            assert refusal().code == "in_use"
    assert resources() == before
    assert pi.wire().last().data == BLACK


def test_another_programs_speed_leaves_our_pulses_alone(pi):
    with opened() as out, Path("/dev/spidev0.0").open("rb") as device:
        fcntl.ioctl(device, 0x40046B04, struct.pack("I", 500_000))  # SPI_IOC_WR_MAX_SPEED_HZ
        out.write(noise(12))
    assert pi.wire().last().data == noise(12).tobytes()


def test_an_odd_buffer_size_counts_as_the_kernel_rounds_it(pi):
    pi.boot(bufsiz=5000)
    assert "enough for 396" in str(refusal(pixels=397))
    with opened(pixels=396) as out:
        out.write(noise(3 * 396))
    assert pi.wire().last().data == noise(3 * 396).tobytes()
