"""What the measurements share: clocks, process readings, a desk and a node."""

import os
import re
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tests.rig.node import Node
from tests.rig.packets import SACN_PORT, sacn, udp_socket

US = "sk6812"
PIXELS = 1024
SECONDS = 3


class Row(NamedTuple):
    """One line of a table. `met` is None where there is no goal."""

    what: str
    cells: Sequence[str]
    goal: str = ""
    met: bool | None = None


def noise(pixels: int, frames: int = 16) -> Any:
    """Return frames of seeded random RGB, so that no contender can skip one."""
    return np.random.default_rng(6812).integers(0, 256, (frames, pixels, 3), np.uint8)


def best_cpu_s(work: Callable[[], object], rounds: int = 9) -> float:
    """Return the CPU seconds of a call, from the best of several rounds of about 50 ms."""
    results = []
    for _ in range(rounds):
        calls, start, end = 0, time.thread_time(), time.monotonic() + 0.05
        while calls < 3 or time.monotonic() < end:
            work()
            calls += 1
        results.append((time.thread_time() - start) / calls)
    return min(results)


def rate(starts: Sequence[float]) -> float:
    """Return transfers a second, without those that open and close."""
    return (len(starts) - 11) / (starts[-6] - starts[5])


def cpu_s(pid: int) -> float:
    """Return the CPU seconds that all threads of a process have used."""
    return time.clock_gettime(~pid << 3 | 2)  # What clock_getcpuclockid(3) gives.


def _stolen_s() -> float:
    steal = int(Path("/proc/stat").read_text().split()[8])
    return steal / os.sysconf("SC_CLK_TCK") / os.sysconf("SC_NPROCESSORS_ONLN")


def steal_meter() -> Callable[[], float]:
    """Return a function that gives the share of the CPU that a hypervisor has withheld since."""
    start, before = time.monotonic(), _stolen_s()
    return lambda: (_stolen_s() - before) / (time.monotonic() - start)


def status(pid: int, field: str) -> int:
    """Return a number from a process's status, such as VmRSS in KiB or Threads."""
    text = Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(rf"^{field}:\s+(\d+)", text, re.MULTILINE)[0])


def megabytes(pid: int) -> float:
    """Return a process's resident memory."""
    return status(pid, "VmRSS") * 1024 / 1e6


def ticks(hz: float, seconds: float) -> Iterator[int]:
    """Count at a steady rate."""
    start = time.monotonic()
    for count in range(round(hz * seconds)):
        time.sleep(max(start + count / hz - time.monotonic(), 0))
        yield count


def play(universes: int, hz: float, seconds: float, sources: int = 1) -> list[float]:
    """Send changing levels over loopback; return when each frame's first packet was sent."""
    looks = noise(170 * universes * sources).reshape(-1, sources, universes, 510)
    frames = [
        [
            bytearray(sacn(slots.tobytes(), number, name=f"Desk {desk}"))
            for desk, rows in enumerate(look)
            for number, slots in enumerate(rows, 1)
        ]
        for look in looks
    ]
    sent = []
    with udp_socket() as sock:
        sock.connect(("127.0.0.1", SACN_PORT))
        for count in ticks(hz, seconds):
            packets = frames[count % len(frames)]
            for packet in packets:
                packet[111] = count % 256
            sent.append(time.monotonic())
            for packet in packets:
                sock.send(packet)
    return sent


def strip_table(pixels: int, output: str = "spi", universe: int = 1) -> str:
    """Return a strip's part of a node's file, with gamma and a current limit on."""
    return (
        f'[[strip]]\nname = "U{universe}"\npixels = {pixels}\noutput = "{output}"\n'
        f"max_current_ma = {10 * pixels}\n[strip.dmx]\nuniverse = {universe}\n"
    )


@contextmanager
def node(text: str, **options: Any) -> Iterator[Any]:
    """Run `sk6812 run` on a file with this text."""
    with tempfile.TemporaryDirectory() as folder, Node(Path(folder), text, **options) as running:
        yield running
