"""The CPU cost of each path that a frame takes, beside the recorded baseline."""

import itertools
import json
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from sk6812 import DmxConfig, Set, StripConfig
from sk6812.color.correction import Correction
from sk6812.color.rounding import Rounding
from sk6812.dmx.merge.frames import Receiver
from sk6812.dmx.protocols.sacn import parse
from sk6812.interface.state import Tuning
from sk6812.light.effects import EFFECTS
from sk6812.light.engine import Lights
from sk6812.output import open_output
from tests.rig.packets import sacn
from tests.rig.pi import Pi

from .measure import PIXELS, Row, best_cpu_s, noise

COLUMNS = ("µs", "baseline", "ratio")
BASELINE = Path(__file__).with_name("baseline.json")


@contextmanager
def array_to_spi(pixels: int, chip: str = "sk6812") -> Iterator[Callable[[Any], None]]:
    """Give the work of `Driver.show` and the output thread, as one call."""
    config = StripConfig(pixels=pixels, chip=chip, max_current_ma=10 * pixels)
    correction, rounding = Correction(config), Rounding(config)
    with closing(open_output(config)) as output:
        yield lambda frame: output.write(rounding.frame(correction.light(frame.T.copy())).data)


def _encode_s(pixels: int, chip: str = "sk6812") -> float:
    frames = itertools.cycle(noise(pixels))
    with array_to_spi(pixels, chip) as show:
        return best_cpu_s(lambda: show(next(frames)))


def _lights_s(*commands: Set) -> float:
    config = StripConfig(pixels=PIXELS, transition=0)
    correction, canvas = Correction(config), np.zeros((3, PIXELS), np.float32)
    lights = Lights(config, correction, looks={}, tuning=Tuning(), canvas=canvas, now=0)
    for command in commands:
        lights.apply(command, 0)
    clock = itertools.cycle(np.linspace(0, 50, 101).tolist())
    return best_cpu_s(lambda: correction.light(lights.show.draw(next(clock))), rounds=5)


def _dmx_s(sources: int) -> float:
    """Return the cost of parsing, merging and patching one frame from each source."""
    frames = []
    receiver = Receiver(StripConfig(pixels=PIXELS, dmx=DmxConfig()), frames.append, lambda: None)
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
            receiver.data(parse(datagram), "127.0.0.1", now)
        if receiver.due <= now:
            receiver.tick(now)
        frames[-1].levels()
        frames.clear()

    for _ in range(256):
        take()
    return best_cpu_s(take)


def rows(*, record: bool) -> Iterator[Row]:
    """Measure each path; with `record`, make the figures the new baseline."""
    Pi().instant_spi()
    effects = {name: _lights_s(Set(effect=name)) for name in EFFECTS}
    slowest = max(effects, key=effects.__getitem__)
    seconds = {
        "Array to SPI": _encode_s(PIXELS),
        "Array to SPI, 4,096 pixels": _encode_s(4096),
        "Array to SPI, RGBW with white drawn": _encode_s(PIXELS, "sk6812-rgbw"),
        "sACN to levels, one source": _dmx_s(1),
        "sACN to levels, four merged": _dmx_s(4),
        "A fade, with gamma": _lights_s(Set(rgb=(255, 99, 0), transition=1000)),
        "The median effect, with gamma": float(np.median(list(effects.values()))),
        "The slowest effect, with gamma": effects[slowest],
    }
    figures = {what: round(cost * 1e6, 1) for what, cost in seconds.items()}
    if record:
        BASELINE.write_text(json.dumps(figures, indent=2) + "\n")
    baseline = json.loads(BASELINE.read_text())
    for what, figure in figures.items():
        cells = (f"{figure:.0f}", f"{baseline[what]:.0f}", f"{figure / baseline[what]:.2f}")
        if "slowest" in what:
            met = figure < 10 * figures["Array to SPI"]
            yield Row(f"{what} ({slowest})", cells, "under 10 times array to SPI", met)
        else:
            yield Row(what, cells)
