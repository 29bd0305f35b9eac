"""PWM and PCM, through the real rpi-ws281x."""

import errno
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from sk6812 import Driver, OutputError, Set, StripConfig
from sk6812.output.dma import output as dma
from sk6812.output.dma import ws281x
from sk6812.output.dma.child import _children
from tests.core.output.helpers import (
    BLACK,
    WHITE,
    as_nobody,
    children,
    descriptors,
    noise,
    opened,
    other_program,
    refusal,
    resources,
)
from tests.rig.waiting import eventually


def unfinalised(pi):
    return pi.hardware.allocations - pi.hardware.frees


def write_fails(out):
    with pytest.raises(OutputError) as caught:
        out.write(noise(12))
    return caught.value


def distinct(frames):
    """The frames' bytes without repeats, since one PWM channel resends with the other."""
    return list(dict.fromkeys(frame.data for frame in frames if any(frame.data)))


@pytest.mark.parametrize("output", ["pwm:18", "pcm:21"])
def test_frames_at_full_speed_arrive_whole_and_in_order(pi, output):
    sent = [noise(3072, seed) for seed in range(20)]
    with opened(output, 1024) as out:
        for data in sent:
            out.write(data)
    expected = [data.tobytes() for data in sent] + [bytes(3072)]
    assert [frame.data for frame in pi.wire(output).frames()] == expected
    assert (pi.hardware.allocations, pi.hardware.frees) == (1, 1)


def test_the_rig_sees_the_library_tear_frames_when_it_is_called_as_usual(pi):
    script = (
        "from rpi_ws281x import PixelStrip\n"
        "strip = PixelStrip(2000, 18); strip.begin()\n"
        "for level in range(1, 20): strip.setPixelColor(1999, level); strip.show()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    with pytest.raises(AssertionError, match="changed while DMA read it"):
        pi.wire("pwm:18").frames()


@pytest.mark.parametrize(("output", "lanes"), [("pwm:18,13", (4, 4)), ("pwm:19,12", (8, 4))])
def test_one_strip_spreads_over_both_channels_in_one_transfer(pi, output, lanes):
    sent = [noise(3 * sum(lanes), seed) for seed in range(5)]
    with opened(output, sum(lanes), lane_pixels=lanes) as out:
        for data in sent:
            out.write(data)
        assert refusal("pwm:13").code == refusal("pwm:18").code == "in_use"
    parts = slice(3 * lanes[0]), slice(3 * lanes[0], None)
    for gpio, part in zip(output[4:].split(","), parts, strict=True):
        expected = [bytes(data[part]) for data in (*sent, np.zeros_like(sent[0]))]
        assert [frame.data for frame in pi.wire(f"pwm:{gpio}").frames()] == expected


def test_each_pwm_lane_has_the_limit_of_one_strip(pi):
    with opened("pwm:18,13", 2 * 3637) as out:
        out.write(noise(6 * 3637))
    assert pi.wire("pwm:13", length=3 * 3637).frames()[0].data == bytes(noise(6 * 3637)[3 * 3637 :])
    assert "at most 3637 of these pixels on a pin, not 3638" in str(refusal("pwm:18,13", 2 * 3638))


@pytest.mark.parametrize("pixels", [1, 2, 3, 4, 5])
def test_a_frame_is_padded_with_black_to_whole_words(pi, pixels):
    with opened("pwm:18", pixels) as out:
        out.write(noise(3 * pixels))
    assert pi.wire("pwm:18").frames()[0].data == noise(3 * pixels).tobytes() + bytes(pixels % 4)


def test_the_newest_frame_wins_when_input_outruns_the_wire(pi):
    wire = pi.wire("pwm:18", "sk6812-rgbw")
    config = StripConfig(output="pwm:18", pixels=1000, chip="sk6812-rgbw", gamma=1)
    with Driver(config) as driver:
        for level in range(1, 201):
            driver.show(np.full((1000, 4), level, np.uint8))
        wire.wait(bytes([200] * 4000))
    levels = [data[0] for data in distinct(wire.frames())]
    assert levels == sorted(levels)
    assert len(levels) < 100


def test_both_pwm_channels_and_pcm_run_at_once(pi):
    sizes = {"pwm:18": 3072, "pwm:13": 1200, "pcm:21": 600}
    sent = {name: [noise(size, seed) for seed in range(20)] for name, size in sizes.items()}
    with (
        opened("pwm:18", 1024) as a,
        opened("pwm:13", 400) as b,
        opened("pcm:21", 200, dma_channel=9) as c,
        ThreadPoolExecutor(3) as pool,
    ):
        assert len(children()) == 2
        list(pool.map(lambda out, name: [out.write(d) for d in sent[name]], (a, b, c), sizes))
    for name, frames in sent.items():
        assert distinct(pi.wire(name).frames()) == [data.tobytes() for data in frames]
    assert len(pi.wire("pwm:18").transfers()) < 40  # The channels share transfers.
    assert unfinalised(pi) == 0


@pytest.mark.parametrize(("stays", "visits"), [("pwm:18", "pwm:19"), ("pwm:13", "pwm:12")])
def test_a_second_pwm_strip_comes_and_goes_without_a_blink(pi, stays, visits):
    with opened(stays) as first:
        first.write(noise(12))
        with opened(visits, 8) as second:
            second.write(noise(24, 1))
        assert [f.data for f in pi.wire(visits).frames()] == [noise(24, 1).tobytes(), bytes(24)]
        assert {frame.data for frame in pi.wire(stays).frames()} == {noise(12).tobytes()}
        first.write(noise(12, 2))
        pi.wire(stays).wait(noise(12, 2))


@pytest.mark.parametrize(
    ("first", "second", "channel", "cause"),
    [
        ("pwm:18", "pwm:18", 10, "GPIO 18"),
        ("pwm:18", "pwm:12", 10, "GPIO 18"),
        ("pwm:18", "pwm:13", 9, "dma_channel to 10"),
        ("pcm:21", "pcm:21", 9, "GPIO 21"),
        ("pwm:18", "pcm:21", 10, "DMA channel 10"),
    ],
)
def test_a_clash_is_refused_and_the_first_strip_runs_on(pi, first, second, channel, cause):
    with opened(first) as out:
        before = resources()
        error = refusal(second, dma_channel=channel)
        assert error.code == "in_use"
        assert "in use" in str(error)
        assert cause in str(error)
        assert resources() == before
        out.write(noise(12))
        pi.wire(first).wait(noise(12))
    assert (pi.hardware.allocations, pi.hardware.frees) == (1, 1)


def test_another_program_keeps_the_whole_pwm_block_and_its_dma_channel(pi):
    with other_program("pwm:18"):
        pi.wire("pwm:18").wait(WHITE)
        assert "PWM is in use by another program" in str(refusal("pwm:13", dma_channel=9))
        assert "DMA channel 10 is in use" in str(refusal("pcm:21"))
    with opened("pwm:13") as out:
        out.write(noise(12))
        pi.wire("pwm:13").wait(noise(12))


@pytest.mark.parametrize(("output", "most"), [("pwm:18", 2728), ("pcm:21", 5000)])
def test_the_longest_frame_fits_one_dma_transfer(pi, output, most):
    with opened(output, most, chip="sk6812-rgbw") as out:
        out.write(noise(most * 4))
    wire = pi.wire(output)
    assert wire.frames()[0].data == noise(most * 4).tobytes()
    assert len(wire.transfers()[0].raw) <= 65535


@pytest.mark.parametrize(("chip", "most"), [("sk6812", 3637), ("sk6812-rgbw", 2728)])
def test_a_longer_pwm_frame_is_refused(pi, chip, most):
    error = refusal("pwm:18", most + 1, chip=chip)
    assert error.code == "too_long"
    assert f"at most {most}" in str(error)


@pytest.mark.parametrize("output", ["pwm:18", "pcm:21"])
@pytest.mark.parametrize(
    ("model", "cure"), [("pi5", "Use pio:"), ("unknown", "Use the spi output")]
)
def test_other_boards_are_sent_elsewhere_before_the_library_loads(pi, output, model, cure):
    pi.boot(model)
    error = refusal(output)
    assert error.code == "unsupported_board"
    assert cure in str(error)


def test_a_revision_that_the_library_lacks_is_explained(pi):
    pi.boot(revision="e031f9")
    error = refusal("pwm:18")
    assert error.code == "unsupported_board"
    assert "error -3" in str(error)
    assert "fixed list of boards" in str(error)


def test_the_upper_dma_channels_work_only_before_the_pi_4(pi):
    assert "Set dma_channel to 10" in str(refusal("pwm:18", dma_channel=11))
    pi.boot("pi3")
    with opened("pwm:18", dma_channel=14) as out:
        out.write(noise(12))
        pi.wire("pwm:18").wait(noise(12))


def test_without_root(pi):
    with as_nobody():
        error = refusal("pwm:18")
    assert error.code == "needs_root"
    assert "Run as root" in str(error)


@pytest.mark.parametrize(("system", "cure"), [("pios", "pip install"), ("haos", "GPIO 10")])
def test_without_the_library(pi, monkeypatch, system, cure):
    pi.boot(system=system)
    monkeypatch.setattr(sys, "path", [at for at in sys.path if "-packages" not in at])
    error = refusal("pwm:18")
    assert error.code == "no_library"
    assert cure in str(error)


def test_with_a_damaged_library(pi, monkeypatch, tmp_path):
    (tmp_path / "_rpi_ws281x.so").write_text("built for another processor")
    monkeypatch.syspath_prepend(tmp_path)
    error = refusal("pwm:18")
    assert error.code == "no_library"
    assert "Install it again" in str(error)


@pytest.mark.parametrize("device", ["/dev/mem", "/dev/vcio"])
@pytest.mark.parametrize(
    ("number", "cure"),
    [(errno.ENOENT, "pass it in"), (errno.EACCES, "AppArmor"), (errno.EPERM, "--privileged")],
)
def test_each_refusal_of_a_device_has_its_own_cure(pi, device, number, cure):
    pi.deny(device, number)
    error = refusal("pwm:18")
    assert error.code == "no_permission"
    assert device in str(error)
    assert cure in str(error)


def test_a_start_that_fails_inside_the_library_is_explained_and_not_finalised(pi):
    before = resources()
    Path("/dev/mem").unlink()
    Path("/dev/mem").symlink_to(os.devnull)  # It opens, but cannot be mapped.
    error = refusal("pwm:18")
    assert error.code == "no_permission"
    assert "error -5" in str(error)
    assert _children["pwm"].process.returncode == 0  # Finalising now would crash it.
    assert resources() == before


def test_a_dma_error_is_reported_finalised_and_recovered_from(pi):
    with Driver(StripConfig(output="pwm:18", pixels=4)) as driver:
        pi.fail_dma()
        driver.show(np.full((4, 3), 255, np.uint8))
        assert "dma_channel" in eventually(lambda: driver.state.error)
        pi.fail_dma(False)
        pi.wire("pwm:18").wait(WHITE)
        eventually(lambda: driver.state.error is None)
    assert unfinalised(pi) == 0


def test_both_strips_recover_when_the_child_is_killed_mid_frame(pi):
    with (
        Driver(StripConfig(output="pwm:18", pixels=1024)) as a,
        Driver(StripConfig(output="pwm:13", pixels=4)) as b,
    ):
        a.send(Set(effect="rainbow", transition=0))
        b.show(np.full((4, 3), 255, np.uint8))
        wires = pi.wire("pwm:18"), pi.wire("pwm:13")
        eventually(lambda: len(distinct(wires[0].frames())) > 3)
        (child,) = children()
        os.kill(child, signal.SIGKILL)
        assert "process has stopped" in eventually(lambda: a.state.error)
        for wire in wires:
            wire.clear()
        eventually(lambda: len(distinct(wires[0].frames())) > 3)
        wires[1].wait(WHITE)
        eventually(lambda: a.state.error is None and b.state.error is None)
    assert children() == []


def test_a_stuck_child_is_killed(pi, monkeypatch):
    monkeypatch.setattr(ws281x, "STUCK_S", 3)
    with opened("pwm:18") as out:
        os.kill(children()[0], signal.SIGSTOP)
        assert "process has stopped" in str(write_fails(out))
        assert children() == []


def test_restarts_grow_rarer_while_crashes_go_on(pi, monkeypatch):
    now = [1e9]
    monkeypatch.setattr(dma, "monotonic", lambda: now[0])

    def crash_and_restart(out):
        os.kill(children()[0], signal.SIGKILL)
        crashed = now[0]
        while True:
            try:
                out.write(noise(12))
            except OutputError:
                now[0] += 0.25
            else:
                return now[0] - crashed

    with opened("pwm:18") as out:
        pauses = [crash_and_restart(out) for _ in range(10)]
        assert all(later == 2 * sooner for sooner, later in pairwise(pauses[:8]))
        assert (pauses[0], pauses[-1]) == (0.25, 60)
        now[0] += 61
        assert crash_and_restart(out) == 0.25
    assert pi.hardware.allocations == 12


@pytest.mark.parametrize("outputs", [("pwm:18", "pwm:13"), ("pcm:21",)])
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_the_child_darkens_and_finalises_when_its_host_dies(pi, outputs, number):
    wires = [pi.wire(output) for output in outputs]
    with other_program(*outputs) as host:
        for wire in wires:
            wire.wait(WHITE)
        if number != signal.SIGKILL:  # As a service manager signals the whole group.
            os.kill(children(host.pid)[0], number)
        host.send_signal(number)
        host.wait()
    eventually(lambda: not unfinalised(pi) and "@sk6812/" not in Path("/proc/net/unix").read_text())
    assert [wire.last().data for wire in wires] == [BLACK] * len(wires)


def test_500_reloads_finalise_every_start_and_leak_nothing(pi):
    before = resources()
    with opened("pwm:13"):
        (child,) = children()
        in_child = descriptors(child)
        for count in range(500):
            # Starting a process is slow, so most reloads stay within one.
            output, channel = ("pwm:18", 10) if count % 25 else ("pcm:21", 9)
            with Driver(StripConfig(output=output, pixels=4, dma_channel=channel)):
                pass
            assert unfinalised(pi) == 1
        assert descriptors(child) == in_child
    assert pi.hardware.allocations == pi.hardware.frees > 500
    assert resources() == before
