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

from .measure import PIXELS, SECONDS, US, Row, cpu_s, node, play, rate, strip_table
from .peers import PEERS

_CONTENDERS = (US, *PEERS)
COLUMNS = (*_CONTENDERS, "Against the best peer")
_ROUNDS = 3
_LATENCY_ROUNDS = 5  # Rounds differ by more than the contenders do.
_STALL_NOISE_MS = 0.3


def _command(job: str, name: str, output: str, pixels: int) -> list[str]:
    return [sys.executable, "-m", "benchmarks.worker", job, name, output, str(pixels)]


def work(job: str, name: str, output: str, pixels: int = PIXELS) -> float:
    """Run a contender's job in a process of its own, and return its figure."""
    return json.loads(subprocess.check_output(_command(job, name, output, pixels)))


@contextmanager
def _receiver(name: str, output: str, pixels: int) -> Iterator[int]:
    if name == US:
        with node(strip_table(pixels, output)) as running:
            yield running.process.pid
        return
    with subprocess.Popen(
        _command("receive", name, output, pixels), stdout=subprocess.PIPE
    ) as peer:
        try:
            peer.stdout.readline()
            yield peer.pid
        finally:
            peer.kill()


def _frame_rate(name: str, output: str) -> float:
    wire = Pi().wire(output)
    work("flat_out", name, output)
    return rate(wire.starts())


def _encode_ms(name: str, output: str) -> float:
    Pi().instant_spi()
    return work("encode", name, output) * 1e3


def process_ms(name: str, output: str, pixels: int = PIXELS, model: str = "pi4") -> float:
    """Return a receiver's CPU time for each frame that it shows."""
    pi = Pi()
    pi.boot(model)
    wire = pi.wire(output.partition("-")[0])
    with _receiver(name, output, pixels) as pid:
        time.sleep(0.5)
        before, start = cpu_s(pid), time.monotonic()
        play(-(-pixels // 170), 30, SECONDS)
        used, end = cpu_s(pid) - before, time.monotonic()
    return used * 1e3 / sum(start <= at < end for at in wire.starts())


def _latency_ms(name: str, output: str) -> float:
    wire = Pi().wire(output)
    with _receiver(name, output, 150):
        sent = play(1, 30, 1.5)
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
    return work("stall", name, output) * 1e3


def _figures(
    measure: Callable[[str, str], float], output: str = "spi", count: int = _ROUNDS
) -> dict[str, float]:
    """Return each contender's median. They take turns, so a slow spell falls on all alike."""
    names = [name for name in _CONTENDERS if name == US or output in PEERS[name]]
    rounds = [[measure(name, output) for name in names] for _ in range(count)]
    return dict(zip(names, np.median(rounds, axis=0).tolist(), strict=True))


def _row(
    what: str,
    figures: dict[str, float],
    goal: str = "",
    holds: bool = True,
    *,
    best: Callable[..., str] = min,
    slack: float = 0,
) -> Row:
    """Hold our figure against the best peer's. A row with a goal must also not lose."""
    peer = best((name for name in figures if name != US), key=figures.__getitem__)
    ours, theirs = figures[US], figures[peer]
    level = abs(ours - theirs) <= slack
    lost = not level and best(ours, theirs) == theirs
    standing = "level with" if level else "**behind**" if lost else "ahead of"
    cells = [f"{figures[name]:.3g}" if name in figures else "" for name in _CONTENDERS]
    return Row(what, [*cells, f"{standing} {peer}"], goal, holds and not lost if goal else None)


def rows() -> Iterator[Row]:
    """Measure every contender. What the wire itself sets is steady, and gets one round."""
    rates = _figures(_frame_rate, count=1)
    allowed = timing(StripConfig(pixels=PIXELS)).frame_rate
    goal, holds = f"first, 32, and 97% of {allowed:.1f}", rates[US] >= max(32, 0.97 * allowed)
    yield _row("Frames a second, SPI", rates, goal, holds, best=max)
    rates = _figures(_frame_rate, "pwm:18", count=1)
    yield _row("Frames a second, PWM", rates, "first, and 31", rates[US] >= 31, best=max)
    yield _row("CPU from array to SPI, ms", _figures(_encode_ms), "first")
    yield _row("Process CPU a shown frame, sACN at 30 Hz, ms", _figures(process_ms), "first")
    # No goal: each of our transfers opens with a reset, which the quickest peers leave out.
    delays = _figures(_latency_ms, count=_LATENCY_ROUNDS)
    yield _row("Packet to first bit, 150 pixels, median ms", delays)
    for output in ("spi", "pwm:18"):
        what = f"Event loop stall on {output[:3].upper()}, 99th percentile over idle, ms"
        stalls = _figures(_stall_ms, output, count=1)
        yield _row(what, stalls, "not behind, and under 2", stalls[US] < 2, slack=_STALL_NOISE_MS)
