"""The ways that a frame reaches a pin, and what each asks of the machine."""

from collections.abc import Callable
from contextlib import closing

import numpy as np

from ..settings.strip import StripConfig
from .base import Output
from .checks import check, require
from .dma.output import DmaOutput
from .offers import Offer, offers
from .pio import output as pio
from .power import SwitchedOutput
from .pulses import Timing, timing
from .spi import output as spi
from .virtual import VirtualOutput

__all__ = [
    "Offer",
    "Output",
    "Timing",
    "check",
    "darken",
    "measure_bit_rate",
    "offers",
    "open_output",
    "require",
    "timing",
]

_OUTPUTS: dict[str, Callable[[StripConfig], Output]] = {
    "pio": pio.PioOutput,
    "spi": spi.SpiOutput,
    "pwm": DmaOutput,
    "pcm": DmaOutput,
}
_STOPWATCHES = {"pio": pio.measure_bit_rate, "spi": spi.measure_bit_rate}


def open_output(config: StripConfig) -> Output:
    """Claim a strip's output, or raise OutputError. A virtual strip switches no supply."""
    if config.port.kind == "virtual":
        return VirtualOutput(config)
    output = _OUTPUTS[config.port.kind](config)
    if config.power_pin is None:
        return output
    return SwitchedOutput(output, config.power_pin, active_low=config.power_active_low)


def darken(config: StripConfig) -> None:
    """Put out a strip that a killed program left lit, or raise OutputError."""
    with closing(open_output(config)) as output:
        output.write(np.zeros(config.pixels * config.colors, np.uint8))


def measure_bit_rate(config: StripConfig) -> float | None:
    """Time transfers that make no pulses, and return a lane's data bits a second.

    It gives None for an output that cannot be timed so, and raises OutputError for one in use.
    """
    stopwatch = _STOPWATCHES.get(config.port.kind)
    return stopwatch(config) if stopwatch else None
