"""The receive path: beside olad under a large rig, and with Linux's default buffer."""

import itertools
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sk6812 import DmxConfig, StripConfig
from sk6812.dmx import LiveFrame
from sk6812.dmx.merge.frames import FrameBuilder
from sk6812.dmx.protocols.sacn import parse
from tests.rig.olad import Olad
from tests.rig.packets import SACN_PORT, group, sacn, udp_socket
from tests.rig.pi import Pi

from .measure import (
    PIXELS,
    SECONDS,
    US,
    Row,
    best_cpu_s,
    cpu_s,
    node,
    noise,
    play,
    strip_table,
    ticks,
)

COLUMNS = (US, "olad")
_UNIVERSES = 64
_STRIPS = 4
_HZ = 40
_ROUNDS = 5
_SEQUENCE_AT = 111
# A node that gets no more than Linux gives an ordinary user, whatever this machine allows.
_WITH_DEFAULT_BUFFER = (
    "from sk6812.dmx.network import sockets; sockets.BUFFER_BYTES = 212992; "
    "from ola_plugin.cli import main; main()"
)


def dmx_to_levels_s(sources: int) -> float:
    """Return the cost of parsing, merging and patching one frame from each source."""
    frames: list[LiveFrame] = []
    config = StripConfig(pixels=PIXELS, dmx=DmxConfig())
    builder = FrameBuilder(config, frames.append, lambda: None)
    levels = noise(170 * 7, 256).reshape(256, 7, 510)
    bursts = itertools.cycle(
        [
            sacn(slots.tobytes(), universe, name=f"Desk {desk}", sequence=sequence)
            for desk in range(sources)
            for universe, slots in enumerate(levels[sequence - desk], 1)
        ]
        for sequence in range(256)
    )
    clock = itertools.count(step=0.02)

    def take() -> None:
        now = next(clock)
        for datagram in next(bursts):
            builder.data(parse(datagram), "127.0.0.1", now)
        builder.flush(now)
        frames.pop().levels()

    for _ in range(256):
        take()
    return best_cpu_s(take)


@contextmanager
def _consoles(count: int) -> Iterator[Callable[[float], int]]:
    """Give a function that multicasts for so many seconds, and returns how many packets it sent.

    Every level changes every frame. The consoles take turns, as unconnected ones would.
    """
    looks = noise(170 * _UNIVERSES, 4 * count).reshape(-1, _UNIVERSES, 510)
    bursts = [
        [
            (
                bytearray(sacn(slots, number, name=f"Desk {turn % count}")),
                (group(number), SACN_PORT),
            )
            for number, slots in enumerate(look.tolist(), 1)
        ]
        for turn, look in enumerate(looks)
    ]
    turn = 0

    def send(seconds: float) -> int:
        nonlocal turn
        first = turn
        for _ in ticks(_HZ * count, seconds):
            for packet, address in bursts[turn % len(bursts)]:
                packet[_SEQUENCE_AT] = turn // count % 256
                sock.sendto(packet, address)
            turn += 1
        return (turn - first) * _UNIVERSES

    with udp_socket(interface="eth0") as sock:
        yield send


def _lost() -> int:
    """Return how many datagrams the kernel had no room for on sACN's port."""
    rows = map(str.split, Path("/proc/net/udp").read_text().splitlines())
    return sum(int(row[-1]) for row in rows if row[1].endswith(f":{SACN_PORT:04X}"))


def _cost_s(pid: int, send: Callable[[float], int]) -> float:
    """Return a process's CPU time for each packet that reached it."""
    joined = subprocess.check_output(["ip", "-4", "maddress", "show", "dev", "eth0"], text=True)
    if joined.count("239.255.0.") != _UNIVERSES:
        raise RuntimeError(f"not every universe is joined:\n{joined}")
    send(1)
    before, lost = cpu_s(pid), _lost()
    sent = send(SECONDS)
    return (cpu_s(pid) - before) / (sent - (_lost() - lost))


def _strips() -> str:
    pi, each = Pi(), _UNIVERSES // _STRIPS
    return "".join(
        strip_table(170 * each, pi.add_spi(f"{bus}.0"), 1 + bus * each) for bus in range(_STRIPS)
    )


def _ours_s(send: Callable[[float], int]) -> float:
    with node(_strips()) as running:
        return _cost_s(running.process.pid, send)


def _olads_s(send: Callable[[float], int]) -> float:
    with Olad({"e131": range(1, _UNIVERSES + 1)}) as olad:
        olad.configure("e131", {"input_ports": _UNIVERSES})
        olad.start()
        time.sleep(1)  # For it to patch its ports.
        return _cost_s(olad.pid, send)


def _lost_by_default() -> Row:
    with node(_strips(), command=(sys.executable, "-c", _WITH_DEFAULT_BUFFER)):
        sent = 4 * _UNIVERSES * len(play(_UNIVERSES, 44, 3 * SECONDS, sources=4))
        lost = _lost()
    what = "Packets lost with Linux's default buffer, 64 universes from four sources"
    return Row(what, [f"{lost} of {sent:,}", ""], "none", lost == 0)


def rows() -> Iterator[Row]:
    """Measure the receive path."""
    # olad joins all its groups on one socket. The setting is this network namespace's own.
    Path("/proc/sys/net/ipv4/igmp_max_memberships").write_text(str(2 * _UNIVERSES))
    with _consoles(2) as send:
        rounds = [(_ours_s(send), _olads_s(send)) for _ in range(_ROUNDS)]
    ours, olads = (statistics.median(costs) for costs in zip(*rounds, strict=True))
    cells = [f"{cost * 1e6:.1f}" for cost in (ours, olads)]
    what = "CPU a packet, 64 universes from two consoles, µs"
    yield Row(what, cells, "no more than olad, with our output", ours <= olads)
    yield _lost_by_default()
