"""The CPU cost of each path that a frame takes, beside the recorded baseline."""

import itertools
import json
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from sk6812 import Set, StripConfig
from sk6812.color.correction import Correction
from sk6812.color.rounding import Rounding
from sk6812.light.effects import EFFECTS
from sk6812.light.engine import Lights
from sk6812.light.scene import Scene
from sk6812.output import open_output
from tests.rig.pi import Pi

from .measure import PIXELS, Row, best_cpu_s, noise
from .olad import dmx_to_levels_s

COLUMNS = ("µs a frame",)
BASELINE = Path(__file__).with_name("baseline.json")
_PASSES = 4


@contextmanager
def array_to_device(
    pixels: int, output: str = "spi", chip: str = "sk6812"
) -> Iterator[Callable[[Any], None]]:
    """Give the work of `Driver.show` and the output thread, as one call."""
    config = StripConfig(pixels=pixels, output=output, chip=chip, max_current_ma=10 * pixels)
    correction, rounding = Correction(config), Rounding(config)
    with closing(open_output(config)) as device:
        yield lambda frame: device.write(rounding.frame(correction.light(frame.T.copy())).data)


def _encode_s(pixels: int, chip: str = "sk6812") -> float:
    frames = itertools.cycle(noise(pixels))
    with array_to_device(pixels, chip=chip) as show:
        return best_cpu_s(lambda: show(next(frames)))


def _lights_s(config: StripConfig, command: Set, rounds: int = 5) -> float:
    lights = Lights(config, Correction(config), Scene(), 0)
    lights.apply(command, 0)
    clock = itertools.cycle(np.linspace(0, 50, 101).tolist())
    return best_cpu_s(lambda: lights.show.draw(next(clock)), rounds)


def effect_costs_s(config: StripConfig) -> dict[str, float]:
    """Return the cost of drawing a frame of each effect, as light."""
    return {name: _lights_s(config, Set(effect=name, transition=0), 3) for name in EFFECTS}


def _path_costs_s(config: StripConfig) -> dict[str, float]:
    return {
        "Array to SPI": _encode_s(PIXELS),
        "Array to SPI, 4,096 pixels": _encode_s(4096),
        "Array to SPI, RGBW with white drawn": _encode_s(PIXELS, "sk6812-rgbw"),
        "sACN to levels, one source": dmx_to_levels_s(1),
        "sACN to levels, four merged": dmx_to_levels_s(4),
        "A fade, with gamma": _lights_s(config, Set(rgb=(255, 99, 0), transition=1000)),
    }


def rows(*, record: bool) -> Iterator[Row]:
    """Measure each path; with `record`, make the figures the new baseline."""
    Pi().instant_spi()
    config = StripConfig(pixels=PIXELS)
    # A host's slow spells last for seconds, so each figure is tried at several times.
    passes = [_path_costs_s(config) | effect_costs_s(config) for _ in range(_PASSES)]
    seconds = {what: min(costs[what] for costs in passes) for what in passes[0]}
    effects = {name: seconds.pop(name) for name in EFFECTS}
    slowest = max(effects, key=effects.__getitem__)
    seconds["The median effect, with gamma"] = float(np.median(list(effects.values())))
    seconds["The slowest effect, with gamma"] = effects[slowest]
    figures = {what: round(cost * 1e6, 1) for what, cost in seconds.items()}
    if record:
        BASELINE.write_text(json.dumps(figures, indent=2) + "\n")
    baseline = json.loads(BASELINE.read_text())
    for what, figure in figures.items():
        cells = [f"{figure:.0f}" + ("" if record else f" (baseline {baseline[what]:.0f})")]
        if "slowest" in what:
            met = figure < 10 * figures["Array to SPI"]
            yield Row(f"{what} ({slowest})", cells, "under 10 times array to SPI", met)
        else:
            yield Row(what, cells)
