"""sk6812 beside the other libraries, each in its own process, on the same emulated Pi 4."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from sk6812 import StripConfig
from sk6812.output import timing
from tests.rig.pi import Pi

from .measure import PIXELS, SECONDS, US, Row, cpu_s, node, play, strip_table
from .peers import BACK_END, PEERS

COLUMNS = (US, *PEERS)
_ROUNDS = 3
_LATENCY_ROUNDS = 9  # Rounds differ by more than the contenders do.


def _command(job: str, name: str, output: str, pixels: int) -> list[str]:
    return [sys.executable, "-m", "benchmarks.worker", job, name, output, str(pixels)]


def _work(job: str, name: str, output: str) -> float:
    return json.loads(subprocess.check_output(_command(job, name, output, PIXELS)))


@contextmanager
def _receiver(name: str, pixels: int) -> Iterator[int]:
    if name == US:
        with node(strip_table(pixels)) as running:
            yield running.process.pid
        return
    with subprocess.Popen(_command("receive", name, "spi", pixels), stdout=subprocess.PIPE) as peer:
        try:
            peer.stdout.readline()
            yield peer.pid
        finally:
            peer.kill()


def _frame_rate(name: str, output: str) -> float:
    wire = Pi().wire(output)
    _work("flat_out", name, output)
    starts = wire.starts()[5:-5]  # Without those that open and close.
    return (len(starts) - 1) / (starts[-1] - starts[0])


def _encode_ms(name: str, output: str) -> float:
    Pi().instant_spi()
    return _work("encode", name, output) * 1e3


def _process_ms(name: str, output: str) -> float:
    wire = Pi().wire(output)
    with _receiver(name, PIXELS) as pid:
        time.sleep(1)
        before, start = cpu_s(pid), time.monotonic()
        play(-(-PIXELS // 170), 30, SECONDS)
        used, end = cpu_s(pid) - before, time.monotonic()
    return used * 1e3 / sum(start <= at < end for at in wire.starts())


def _latency_ms(name: str, output: str) -> float:
    wire = Pi().wire(output)
    with _receiver(name, 150):
        sent = play(1, 30, SECONDS)
    transfers = wire.transfers()
    starts = [transfer.start for transfer in transfers]
    delays = []
    for at in sent[5:-1]:
        transfer = transfers[np.searchsorted(starts, at)]
        # The first bit comes after whatever low time the transfer opens with.
        delays.append(transfer.start + wire.levels(transfer).argmax() / transfer.hz - at)
    return float(np.median(delays)) * 1e3


def _stall_ms(name: str, output: str) -> float:
    Pi()
    return _work("stall", name, output) * 1e3


def _figures(
    measure: Callable[[str, str], float], output: str = "spi", count: int = _ROUNDS
) -> dict[str, float]:
    """Return each contender's median. They take turns, so a slow spell falls on all alike."""
    names = [name for name in COLUMNS if name == US or output in PEERS[name]]
    rounds = [[measure(name, output) for name in names] for _ in range(count)]
    return dict(zip(names, np.median(rounds, axis=0).tolist(), strict=True))


def _row(what: str, figures: dict[str, float], goal: str, met: bool) -> Row:
    return Row(what, [f"{figures[n]:.3g}" if n in figures else "" for n in COLUMNS], goal, met)


def rows() -> Iterator[Row]:
    """Measure every contender. Costs are held against the peer that shows most frames on SPI."""
    rates = _figures(_frame_rate)
    best = max((name for name in PEERS if name != BACK_END), key=rates.__getitem__)
    allowed = timing(StripConfig(pixels=PIXELS)).frame_rate
    met = rates[US] >= max(32, 0.97 * allowed)
    yield _row("Frames a second, SPI", rates, f"32, and 97% of {allowed:.1f}", met)
    rates = _figures(_frame_rate, "pwm:18")
    yield _row("Frames a second, PWM", rates, "31", rates[US] >= 31)
    for what, measure, times, count in (
        ("CPU from array to SPI, ms", _encode_ms, 25, _ROUNDS),
        ("Process CPU a shown frame, sACN at 30 Hz, ms", _process_ms, 3.5, _ROUNDS),
        ("Packet to first bit, 150 pixels, median ms", _latency_ms, 1, _LATENCY_ROUNDS),
    ):
        costs = _figures(measure, count=count)
        goal = f"{times} times less" if times > 1 else "no more"
        yield _row(what, costs, f"{goal} than {best}", costs[US] * times <= costs[best])
    for output in ("spi", "pwm:18"):
        what = f"Event loop stall on {output[:3].upper()}, 99th percentile over idle, ms"
        stalls = _figures(_stall_ms, output)
        yield _row(what, stalls, "under 2", stalls[US] < 2)
