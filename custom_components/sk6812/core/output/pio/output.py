"""Output through the PIO of a Pi 5."""

from contextlib import ExitStack, closing, suppress
from itertools import accumulate, pairwise
from time import monotonic, sleep

import numpy as np

from ...arrays import Bytes
from ...errors import OutputError
from ...settings.strip import StripConfig
from ..base import EARLY_S, sleep_until
from ..checks import require
from ..claims import claim_pins
from ..pulses import timing
from . import banks, program
from .checks import SMALL_BUFFER
from .machine import Machine


class PioOutput:
    """A strip on one or more pins, whose lanes all run at once."""

    powered = True

    def __init__(self, config: StripConfig) -> None:
        self.frame_s = timing(config).frame_s
        self.latched: Bytes = np.zeros(config.pixels * config.colors, np.uint8)
        self._config = config
        gpios, sizes = config.port.gpios, [pixels * config.colors for pixels in config.lanes]
        ends = pairwise(accumulate(sizes, initial=0))
        self._lanes = {gpio: slice(*pair) for gpio, pair in zip(gpios, ends, strict=True)}
        self._member = banks.Member(gpios, max(sizes))
        self._held = ExitStack()
        self._bank: banks.Bank | None = self._open()

    def write(self, data: Bytes) -> None:
        """Send a frame, and return shortly before it ends."""
        lanes = {gpio: data[part] for gpio, part in self._lanes.items()}
        try:
            self._bank = self._bank or self._open()
            while (free_at := self._bank.send(self._member, lanes)) is None:
                self._bank = banks.join(self._member)
        except OutputError:
            self._release()
            raise
        self.latched = data.copy()
        sleep_until(free_at - EARLY_S)

    def close(self) -> None:
        """Darken the strip and release its pins, which stay low."""
        if self._bank and self.latched.any():
            with suppress(OutputError):
                self.write(np.zeros_like(self.latched))
        self._release()

    def _open(self) -> banks.Bank:
        require(self._config)
        with ExitStack() as held:
            claim_pins(self._member.gpios, held)
            bank = banks.join(self._member)
            held.callback(banks.leave, self._member)
            self._held = held.pop_all()
        return bank

    def _release(self) -> None:
        self._bank = None
        self._held.close()


def measure_bit_rate(config: StripConfig) -> float:
    """Time transfers that name no pin, and so make no pulses."""
    gpio = config.port.gpios[0]
    span = range(gpio, gpio + 1)
    long = program.lane_bytes_within(span, SMALL_BUFFER)
    short = long // 16
    with ExitStack() as held:
        claim_pins([gpio], held)
        machine = held.enter_context(closing(Machine(span, (), long)))
        # The difference leaves out what the calls themselves cost.
        seconds = _silence_s(machine, span, long) - _silence_s(machine, span, short)
    return (long - short) * 8 / seconds


def _silence_s(machine: Machine, span: range, lane_bytes: int) -> float:
    transfer, times = program.silence(span, lane_bytes), []
    for _ in range(5):
        sleep_until(machine.free_at)
        start = monotonic()
        machine.send(transfer, program.busy_s(lane_bytes))
        sleep(program.busy_s(0))  # The FIFO is also empty just before DMA starts.
        machine.drain()
        times.append(monotonic() - start)
    return min(times)
