"""The demo itself; `scripts/demo` gives it an environment."""

import argparse
import asyncio
import logging
import shutil
import signal
import sys
import tempfile
import time
from contextlib import suppress
from math import inf
from pathlib import Path

import numpy as np
import sacn

from ola_plugin.service import Node
from sk6812 import Sk6812Error
from sk6812.driver.local import LocalStrip
from sk6812.light.effects import EFFECTS, Surface

PIXELS = 60
ACTS = ("rainbow", "comet", "aurora", "fire")
ACT_S = 6
FILE = f"""
[[strip]]
name = "Demo"
pixels = {PIXELS}
output = "virtual"

[strip.dmx]
interface = "lo"
allow = ["127.0.0.1"]
"""


def desk_slots(seconds: float) -> list[int]:
    """Return what the desk sends at this time."""
    effect = EFFECTS[ACTS[int(seconds / ACT_S) % len(ACTS)]]
    rgb = effect.render(Surface.line(PIXELS), seconds, 0.5, (0.1, 0.6, 1), "auto")
    return list(np.rint(rgb.T * 255).astype(np.uint8).tobytes())


def draw(strip: LocalStrip) -> str:
    """Return a line of the pixels that the virtual strip decoded from the waveform."""
    state = strip.state
    status = f" {'sACN' if state.live else 'idle'} {state.current_ma:4.0f} mA"
    width = shutil.get_terminal_size().columns - len(status) - 1
    pixels = np.frombuffer(strip.driver.preview(), np.uint8).reshape(-1, 3)[:width]
    return "".join(f"\x1b[38;2;{r};{g};{b}m█" for r, g, b in pixels) + f"\x1b[0m{status}"


async def demo(file: Path, seconds: float) -> None:
    """Run the node and the desk until the time is up or a signal comes."""
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    desk = sacn.sACNsender("127.0.0.1", 0, "Demo desk", universeDiscovery=False)
    desk.activate_output(1)
    desk[1].destination = "127.0.0.1"
    async with Node(file) as node:
        print(f"sACN -> receiver -> waveform -> {PIXELS} virtual pixels. Ctrl-C ends it.")
        if node.url:
            print(f"Page: {node.url} (switch live input off there to try colours and effects)")
        desk.start()
        try:
            start, shown = time.monotonic(), 0.0
            while not stop.is_set() and (now := time.monotonic() - start) < seconds:
                desk[1].dmx_data = desk_slots(now)
                await asyncio.sleep(1 / 30)
                if sys.stdout.isatty():
                    print(draw(node.running.strips["demo"]), end="\r", flush=True)
                elif now > shown + 0.25:
                    print(draw(node.running.strips["demo"]), flush=True)
                    shown = now
        finally:
            desk.stop()


def main() -> None:
    """Read the arguments and run."""
    parser = argparse.ArgumentParser(prog="scripts/demo", description="Show sk6812 at work.")
    parser.add_argument("--seconds", type=float, default=inf, help="end after this long")
    seconds = parser.parse_args().seconds
    logging.basicConfig(format="%(message)s")
    with tempfile.TemporaryDirectory() as folder, suppress(BrokenPipeError):
        file = Path(folder, "demo.toml")
        file.write_text(FILE)
        try:
            asyncio.run(demo(file, seconds))
        except Sk6812Error as error:
            sys.exit(str(error))
        print()


if __name__ == "__main__":
    main()
