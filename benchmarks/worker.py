"""One contender doing one job, in a process of its own: `worker JOB NAME OUTPUT PIXELS`."""

import asyncio
import itertools
import json
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .measure import SECONDS, US, best_cpu_s, noise
from .peers import PEERS, Show


@contextmanager
def _contender(name: str, output: str, pixels: int) -> Iterator[Show]:
    if name != US:
        yield PEERS[name][output](pixels)
        return
    from sk6812 import Driver, StripConfig

    with Driver(StripConfig(pixels=pixels, output=output, max_current_ma=10 * pixels)) as driver:
        yield driver.show


def _feed(show: Show, pixels: int, period_s: float, seconds: float) -> None:
    start = time.monotonic()
    for count, frame in enumerate(itertools.cycle(noise(pixels)), 1):
        show(frame)
        now = time.monotonic()
        if now > start + seconds:
            return
        if (pause := start + count * period_s - now) > 0:
            time.sleep(pause)


def flat_out(name: str, output: str, pixels: int) -> None:
    """Offer 200 new frames a second; the wire tells how many go out."""
    with _contender(name, output, pixels) as show:
        _feed(show, pixels, 1 / 200, SECONDS)


def encode(name: str, output: str, pixels: int) -> float:
    """Return the CPU seconds from an array to the SPI device, which takes it in no time."""
    frames = itertools.cycle(noise(pixels))
    if name == US:
        from .hot_paths import array_to_device

        with array_to_device(pixels) as show:
            return best_cpu_s(lambda: show(next(frames)), rounds=5)
    show = PEERS[name][output](pixels)
    # rpi-ws281x sleeps out a frame's time regardless, and CPU time leaves that out.
    return best_cpu_s(lambda: show(next(frames)), rounds=5)


def stall(name: str, output: str, pixels: int) -> float:
    """Return how much later than on an idle host a 1 ms timer of the event loop fires."""

    async def lateness() -> Any:
        late, end = [], time.monotonic() + SECONDS
        while (start := time.monotonic()) < end:
            await asyncio.sleep(0.001)
            late.append(time.monotonic() - start)
        return np.array(late)

    idle = np.percentile(asyncio.run(lateness()), 99)
    with _contender(name, output, pixels) as show:
        feeder = threading.Thread(target=_feed, args=(show, pixels, 1 / 30, SECONDS))
        feeder.start()
        busy = asyncio.run(lateness())
        feeder.join()
    return float(np.percentile(busy, 99) - idle)


def receive(name: str, output: str, pixels: int) -> None:
    """Show sACN through a peer and the `sacn` package, a frame at each last universe."""
    import sacn

    show = PEERS[name][output](pixels)
    universes = -(-pixels // 170)
    slots = np.zeros(universes * 510, np.uint8)

    def take(packet: Any) -> None:
        slots[(packet.universe - 1) * 510 :][:510] = packet.dmxData[:510]
        if packet.universe == universes:
            show(slots[: pixels * 3].reshape(-1, 3))

    receiver = sacn.sACNreceiver()
    for universe in range(1, universes + 1):
        receiver.register_listener("universe", take, universe=universe)
    receiver.start()
    print("Ready", flush=True)
    signal.pause()


if __name__ == "__main__":
    job = {job.__name__: job for job in (flat_out, encode, stall, receive)}[sys.argv[1]]
    print(json.dumps(job(sys.argv[2], sys.argv[3], int(sys.argv[4]))))
