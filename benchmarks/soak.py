"""Work a node hard for a bounded time, and fail if its memory, threads or descriptors grow."""

import argparse
import asyncio
import random
import sys
import time
from pathlib import Path
from typing import Any

import aiohttp
import numpy as np

from sk6812.light.effects import EFFECTS
from tests.rig.packets import Console, art_dmx, ddp, send
from tests.rig.pi import Pi

from .measure import megabytes, node, status, strip_table, ticks

_SAMPLES = 20
_MEMORY_SLACK_MB = 1


def _file(gamma: float) -> str:
    return (
        strip_table(1024)
        + 'protocols = ["sacn", "artnet", "ddp"]\n'
        + strip_table(300, "pwm:18", 20)
        + f"gamma = {gamma}\n"
        + strip_table(100, "virtual", 30)
    )


async def _visit() -> None:
    async with (
        aiohttp.ClientSession() as session,
        session.ws_connect("http://127.0.0.1:6812/api/ws") as socket,
    ):
        await socket.receive()


def _work(running: Any, desk: Any, chance: random.Random, seconds: float) -> None:
    """Send DMX with strangers and garbage among it, commands, visitors and reloads."""
    for tick in ticks(40, seconds):
        desk.show(chance.randbytes(3072))
        stranger = Console(f"Stranger {chance.random()}", priority=chance.randrange(100))
        stranger.send(chance.randbytes(510), chance.choice((1, 2, 20)))
        send(chance.choice((art_dmx, ddp))(chance.randbytes(510)))
        send(b"\0\x10" + chance.randbytes(chance.randrange(700)))
        if tick % 10 == 0:
            running.api("strips/u30", type="set", effect=chance.choice(list(EFFECTS)))
        if tick % 40 == 0:
            asyncio.run(_visit())
        if tick % 80 == 0 and not running.reload(_file(round(chance.uniform(1, 3), 3))):
            sys.exit(running.log)


def main() -> int:
    """Print the readings, and compare the run's last quarter with its second."""
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("--minutes", type=float, default=20, help="default: 20")
    seconds = parser.parse_args().minutes * 60
    pi, desk, chance, readings = Pi(), Console(), random.Random(6812), []
    pi.instant_spi()  # Or the record of the wire would outgrow the machine's memory.
    print("Seconds  Memory MB  Threads  Descriptors")
    with node(_file(1)) as running:
        pid, start = running.process.pid, time.monotonic()
        for _ in range(_SAMPLES):
            _work(running, desk, chance, seconds / _SAMPLES)
            descriptors = len(list(Path(f"/proc/{pid}/fd").iterdir()))
            readings.append((megabytes(pid), status(pid, "Threads"), descriptors))
            line = "{:7.0f}  {:9.1f}  {:7}  {:11}".format(time.monotonic() - start, *readings[-1])
            print(line, flush=True)
    _, early, _, late = np.median(np.reshape(readings, (4, -1, 3)), axis=1)
    flat = bool((late - early <= (_MEMORY_SLACK_MB, 0, 0)).all())
    growth = "{:+.1f} MB, {:+.0f} threads, {:+.0f} descriptors".format(*(late - early))
    print(f"{'Flat' if flat else 'GROWING'}: {growth}")
    return 0 if flat else 1


if __name__ == "__main__":
    sys.exit(main())
