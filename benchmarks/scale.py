"""The node alone: at rest, under a large rig, and as one of eight."""

import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np

from tests.rig.network import BRIDGE, Lan
from tests.rig.packets import Console
from tests.rig.pi import Pi

from .measure import (
    PIXELS,
    SECONDS,
    Row,
    cpu_s,
    megabytes,
    node,
    play,
    steal_meter,
    strip_table,
    ticks,
)

COLUMNS = ("Measured",)
_SYNC_ADDRESS = 999


class _Load(NamedTuple):
    core_share: float
    megabytes: float
    frame_rate: float  # Of the slowest strip.
    heard_hz: float  # Of the source that is heard least.
    dropped: int


def _at_rest() -> Iterator[Row]:
    Pi()
    with node('[web]\nlisten = "0.0.0.0:6812"\n' + strip_table(PIXELS)) as running:
        running.api("strips/u1", type="set", kelvin=2700)
        time.sleep(5)  # For the fade, the save and the announcements.
        pid, seconds = running.process.pid, 15
        before = cpu_s(pid)
        time.sleep(seconds)
        percent, memory = 100 * (cpu_s(pid) - before) / seconds, megabytes(pid)
    yield Row("A still picture", [f"{percent:.2f}% of a core"], "under 0.5%", percent < 0.5)
    yield Row("Resident memory, on the network", [f"{memory:.0f} MB"], "under 80", memory < 80)


def _load(strips: int, pixels: int, hz: int, sources: int) -> _Load:
    pi, each = Pi(), -(-pixels // 170)
    outputs = [pi.add_spi(f"{bus}.0") for bus in range(strips)]
    text = "".join(strip_table(pixels, out, 1 + n * each) for n, out in enumerate(outputs))
    with node(text) as running:
        pid = running.process.pid
        before = cpu_s(pid)
        sent = play(strips * each, hz, SECONDS, sources)
        share, memory = (cpu_s(pid) - before) / SECONDS, megabytes(pid)
        heard = [strip["state"]["sources"] for strip in running.api()["strips"]]
        time.sleep(2.2)  # Until the node has next read the kernel's count of lost datagrams.
        drops = [strip["state"]["drops"] for strip in running.api()["strips"]]
    shown = min(
        sum(sent[0] <= at < sent[0] + SECONDS for at in pi.wire(o).starts()) for o in outputs
    )
    rates = [min(s["rate_hz"] for s in found) if len(found) == sources else 0 for found in heard]
    return _Load(share, memory, shown / SECONDS, min(rates), sum(sum(d.values()) for d in drops))


def _under_load() -> Iterator[Row]:
    one, ten = _load(1, PIXELS, 30, 1), _load(10, PIXELS, 30, 1)
    for what, load in (("1,024 pixels", one), ("10,240 pixels on 10 strips", ten)):
        text = (
            f"{100 * load.core_share:.1f}% of a core, {load.megabytes:.0f} MB, "
            f"{load.frame_rate:.1f} frames a second, {load.dropped} dropped"
        )
        if load is one:
            yield Row(f"{what}, sACN at 30 Hz", [text])
        else:
            met = ten.core_share <= 10 * one.core_share and ten.megabytes < 80 and not ten.dropped
            yield Row(what, [text], "at most 10 times the CPU", met and ten.frame_rate > 29.5)
    load = _load(16, 4 * 170, 44, 4)
    text = (
        f"{100 * load.core_share:.0f}% of a core, {load.megabytes:.0f} MB, "
        f"each source heard at {load.heard_hz:.0f} Hz, {load.dropped} dropped"
    )
    met = not load.dropped and load.heard_hz > 42
    yield Row("64 universes, 4 sources merged, 44 Hz", [text], "none dropped", met)


def _in_step() -> Iterator[Row]:
    pi, desk, count = Pi(), Console(host=None, interface=BRIDGE, sync=_SYNC_ADDRESS), 240
    outputs = [pi.add_spi(f"{bus}.0") for bus in range(8)]
    with Lan() as lan, ExitStack() as nodes:
        for number, output in enumerate(outputs, 1):
            text = strip_table(150, output, number) + "gamma = 1\n"
            nodes.enter_context(node(text, prefix=lan.add_host().prefix))
        # The first second, in which the nodes join the sync group, is black.
        synced, steal = {}, steal_meter()
        for tick in ticks(30, 1 + count / 30):
            level = max(tick - 29, 0)
            for universe in range(1, 9):
                desk.send([0, 0, level], universe)
            time.sleep(0.01)
            synced[level] = time.monotonic()
            desk.sync(_SYNC_ADDRESS)
        stolen = steal()
        time.sleep(0.5)
    starts = np.full((8, count + 1), np.nan)
    for row, output in zip(starts, outputs, strict=True):
        for frame in reversed(pi.wire(output).frames()):
            row[frame.data[2]] = frame.start - synced[frame.data[2]]
    starts = starts[:, 1:]
    same = int(((starts > 0) & (starts < 1 / 30)).all(axis=0).sum())
    spread = np.ptp(starts[:, ~np.isnan(starts).any(axis=0)], axis=0) * 1e3
    text = (
        f"{same} of {count} frames on all eight; starts spread {np.median(spread):.1f} ms "
        f"(median), {spread.max():.1f} ms (worst); {stolen:.0%} steal time"
    )
    yield Row("Eight nodes, one multicast stream with sync", [text], "every frame", same == count)


def rows() -> Iterator[Row]:
    """Measure the node."""
    yield from _at_rest()
    yield from _under_load()
    yield from _in_step()
