"""Several strips on the PIO's four state machines."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import count

import pytest

from sk6812 import OutputError
from tests.core.output.helpers import WHITE, noise, opened, other_program, refusal, resources


@pytest.fixture
def pi(pi):
    pi.boot("pi5", spi=())
    return pi


def shown(pi, gpio, size, chip="sk6812"):
    return [frame.data for frame in pi.wire(f"pio:{gpio}", chip, length=size).frames()]


@contextmanager
def running(output):
    """Keep a strip of one pixel busy with four frames in turn; give the list of those sent."""
    sent, stop = [], threading.Event()

    def feed():
        for number in count():
            out.write(data := noise(3, number % 4))
            sent.append(bytes(data))
            if stop.wait(0.001):
                return

    with opened(output, 1) as out, ThreadPoolExecutor(1) as pool:
        feeding = pool.submit(feed)
        try:
            yield sent
        finally:
            stop.set()
        feeding.result()


def test_twelve_strips_of_different_chips_each_get_just_their_own_frames(pi):
    strips = {
        gpio: (["sk6812", "sk6812-rgbw", "sk6812b"][gpio % 3], 1 + gpio % 4)
        for gpio in (18, 4, 27, 12, 5, 6, 13, 26, 19, 2, 22, 16)
    }

    def feed(gpio, out):
        frames = [noise(out.latched.size, 10 * gpio + seed) for seed in range(3)]
        for data in frames:
            out.write(data)
        return [*map(bytes, frames), bytes(out.latched.size)]

    with ExitStack() as stack, ThreadPoolExecutor(12) as pool:
        outs = [stack.enter_context(opened(f"pio:{g}", n, chip=c)) for g, (c, n) in strips.items()]
        sent = list(pool.map(feed, strips, outs))
    for (gpio, (chip, _)), frames in zip(strips.items(), sent, strict=True):
        assert shown(pi, gpio, len(frames[0]), chip) == frames


@pytest.mark.parametrize("taken", [0, 0b1110])
def test_strips_that_come_and_go_do_not_disturb_one_that_runs(pi, taken):
    pi.hardware.pio_taken_machines = taken
    with running("pio:12") as sent:
        for output, pixels in [("pio:13", 2), ("pio:5,20", 4), ("pio:27", 1)] * 3:
            with opened(output, pixels) as out:
                out.write(noise(3 * pixels))
    assert shown(pi, 12, 3) == [*sent, bytes(3)]
    assert shown(pi, 20, 6) == [bytes(noise(12)[6:]), bytes(6)] * 3


def test_a_pin_that_was_given_up_stays_low_inside_anothers_range(pi):
    with opened("pio:4,6", 2) as outer:
        with opened("pio:5", 1) as inner:
            inner.write(noise(3))
        outer.write(noise(6))
    assert shown(pi, 5, 3) == [bytes(noise(3)), bytes(3)]


def test_strips_with_machines_of_their_own_keep_their_own_length(pi):
    with opened("pio:4", 1) as short, opened("pio:5", 9) as long, ThreadPoolExecutor() as pool:
        writing = pool.submit(long.write, noise(27))
        short.write(noise(3))
        writing.result()
    assert pi.wire("pio:4").frames()[0].data == bytes(noise(3))


def test_a_strip_that_would_not_fit_is_refused_and_the_other_runs_on(pi):
    pi.boot("pi5", spi=(), kernel="6.6.74")
    pi.hardware.pio_taken_machines = 0b1110
    with running("pio:4") as sent:
        error = refusal("pio:27", 1000)
    assert error.code == "too_long"
    assert "GPIO 4 to 27 holds at most 682 RGB" in str(error)
    assert shown(pi, 4, 3) == [*sent, bytes(3)]


def test_a_strip_joins_the_neighbour_with_which_it_fits(pi):
    pi.boot("pi5", spi=(), kernel="6.6.74")
    pi.hardware.pio_taken_machines = 0b1100
    with opened("pio:2", 1), opened("pio:27", 2), opened("pio:26", 1000), opened("pio:3", 1) as out:
        out.write(noise(3))
    assert shown(pi, 3, 3)[0] == bytes(noise(3))


def test_a_pin_is_claimed_once(pi):
    with running("pio:18") as sent:
        error = refusal("pio:17-20")
        assert (error.code, "GPIO 18 is in use" in str(error)) == ("in_use", True)
        with opened("pio:17"):
            pass
    assert shown(pi, 18, 3) == [*sent, bytes(3)]


def test_another_program_keeps_its_pins_and_the_range_between_them(pi):
    with other_program("pio:5,9") as host:
        pi.wire("pio:9").wait(WHITE[:6])
        assert "GPIO 9 is in use" in str(refusal("pio:9"))
        assert "cannot interleave" in str(refusal("pio:7"))
        assert "cannot interleave" in str(refusal("pio:4,10"))
        with opened("pio:4") as below, opened("pio:10") as above:
            below.write(noise(12))
            above.write(noise(12, 1))
        host.kill()
    with opened("pio:5-8"):
        assert shown(pi, 10, 12)[0] == bytes(noise(12, 1))


def test_strips_that_share_a_failed_machine_all_come_back(pi):
    pi.hardware.pio_taken_machines, pi.hardware.pio_returns_late = 0b1110, True
    with opened("pio:4", 1) as one, opened("pio:5", 1) as other:
        pi.stall_pio()
        for out in (one, other):
            with pytest.raises(OutputError, match="timed out"):
                out.write(noise(3))
        pi.stall_pio(False)
        other.write(noise(3, 5))
        one.write(noise(3, 4))
    assert [shown(pi, gpio, 3)[0] for gpio in (4, 5)] == [bytes(noise(3, seed)) for seed in (4, 5)]


def test_reloads_and_refusals_leak_nothing(pi):
    before = resources()
    with opened("pio:4,27"):
        for _ in range(50):
            with opened("pio:18"):
                assert refusal("pio:18").code == "in_use"
    assert resources() == before
