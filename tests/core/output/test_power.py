"""The pin that switches a strip's supply."""

import errno
from pathlib import Path

import numpy as np
import pytest

from sk6812 import Driver, OutputError, Set, StripConfig
from sk6812.output import check, darken, power
from tests.core.output.helpers import BLACK, WHITE, as_nobody, noise, opened, refusal, resources
from tests.rig.waiting import eventually

DARK = np.zeros(12, np.uint8)


@pytest.fixture
def later(monkeypatch):
    """Moves the supply's clock on by some seconds, each so long that real ones do not count."""
    real, ahead = power.monotonic, []
    monkeypatch.setattr(power, "monotonic", lambda: real() + 1000 * sum(ahead))
    monkeypatch.setattr(power, "OFF_AFTER_S", 1000 * power.OFF_AFTER_S)
    return ahead.append


@pytest.mark.parametrize("active_low", [False, True])
@pytest.mark.parametrize(
    ("model", "output"), [("pi3", "spi"), ("pi4", "pwm:18"), ("pi5", "spi"), ("pi5", "pio:18")]
)
def test_the_supply_is_on_only_around_lit_frames(pi, later, model, output, active_low):
    pi.boot(model)
    wire, line = pi.wire(output), pi.line(17)
    with opened(output, power_pin=17, power_active_low=active_low) as out:
        out.write(DARK)
        assert (line.level(), out.powered, wire.transfers()) == (active_low, False, [])

        out.write(noise(12))
        lit = wire.wait(noise(12))
        assert lit.start - line.changes()[-1][0] >= power.SETTLE_S

        out.write(DARK)
        wire.wait(BLACK)
        later(1)
        out.write(DARK)
        assert out.powered
        later(5)
        out.write(DARK)
        assert (line.level(), out.powered) == (active_low, False)
        out.write(DARK)

        out.write(noise(12, 1))
        again = wire.wait(noise(12, 1))
        (off_at, _), (on_at, _) = line.changes()[-2:]
        assert not [start for start in wire.starts() if off_at < start < on_at + power.SETTLE_S]
        assert again.start > on_at
    assert [level != active_low for _, level in line.changes()] == [False, True, False, True, False]


def test_a_dark_light_lets_its_supply_go_and_draws_nothing(pi, later):
    line, wire = pi.line(17), pi.wire()
    with Driver(StripConfig(pixels=4, power_pin=17, transition=0)) as driver:
        assert (line.level(), driver.state.current_ma) == (0, 0)
        driver.send(Set(on=True))
        wire.wait(WHITE)
        eventually(lambda: driver.state.current_ma == 4 * 37)
        driver.send(Set(on=False))
        wire.wait(BLACK)
        later(5)
        eventually(lambda: line.level() == 0 and driver.state.current_ma == 0)


def test_strips_share_a_supply_until_the_last_is_dark(pi, later):
    line, other_bus = pi.line(22), "spi:/dev/spidev1.0"
    with opened(power_pin=22) as one:
        with opened(other_bus, power_pin=22) as other:
            other.write(noise(12))
            later(60)
            one.write(DARK)
            assert one.powered
            assert pi.wire().last().data == BLACK
            assert "the other way" in str(refusal("pwm:12", power_pin=22, power_active_low=True))
        assert line.level() == 1
        later(6)
        one.write(DARK)
    assert [level for _, level in line.changes()] == [0, 1, 0]


def test_the_supply_goes_off_even_when_the_data_line_has_failed(pi, later):
    with opened(power_pin=17) as out:
        out.write(noise(12))
        pi.fail_spi()
        with pytest.raises(OutputError):
            out.write(DARK)
        later(6)
        out.write(DARK)
        assert (pi.line(17).level(), out.latched.any()) == (0, False)


def test_a_switch_that_fails_is_tried_again(pi):
    with opened(power_pin=17) as out:
        pi.hardware.gpio_fails = True
        with pytest.raises(OutputError, match="GPIO 17 cannot be switched"):
            out.write(noise(12))
        pi.hardware.gpio_fails = False
        out.write(noise(12))
        assert pi.line(17).level() == 1


def test_darkening_switches_the_supply_off(pi):
    darken(StripConfig(pixels=4, power_pin=17, power_active_low=True))
    assert [level for _, level in pi.line(17).changes()] == [1]


def test_each_refusal_has_its_cure_and_leaves_nothing_open(pi):
    before = resources()
    pi.hardware.taken_lines = 1 << 17
    assert "gpioinfo" in str(refusal(power_pin=17))
    pi.deny("/dev/gpiochip0", errno.EPERM)
    assert "--device /dev/gpiochip0" in str(refusal(power_pin=22))
    pi.deny()
    Path("/dev/gpiochip0").chmod(0o600)
    with as_nobody():
        assert "usermod -aG gpio" in str(refusal(power_pin=22))
    Path("/dev/gpiochip0").unlink()
    assert refusal(power_pin=22).code == "no_gpio"
    assert resources() == before


def test_a_power_pin_and_a_lane_never_share_a_pin(pi):
    pi.boot("pi5")
    with opened("pio:17"):
        assert "GPIO 17 is in use" in str(refusal(power_pin=17))
    with opened(power_pin=17):
        assert "GPIO 17 is in use" in str(refusal("pio:17"))


def test_a_power_pin_on_a_bus_is_warned_of(pi):
    pi.write("/sys/bus/i2c/devices/i2c-1", "")
    (finding,) = check(StripConfig(pixels=4, power_pin=3))
    assert "I2C bus 1 has GPIO 3" in finding.message


def test_another_board_uses_its_first_chip_and_a_virtual_strip_none(pi):
    pi.boot("unknown")
    with opened("virtual", power_pin=5) as out:
        out.write(noise(12))
    assert pi.line(5).level() is None
    with opened(power_pin=5) as out:
        out.write(noise(12))
        assert pi.line(5).level() == 1
