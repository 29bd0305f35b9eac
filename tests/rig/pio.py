"""Play a recorded PIO transfer through the rp2040-pio-emulator package, to see what each pin does.

It plays a few hundred pixels a second, on any number of lanes, so tests keep their lanes short.
"""

import struct
from collections import deque
from functools import lru_cache
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

_SETUP = struct.Struct("=32H6I")  # `struct setup` of vpi_pio.c.
_CLOCK_HZ = 200e6


class Setup(NamedTuple):
    """A state machine as it was when it got a transfer."""

    code: list[int]
    pc: int
    clkdiv: int
    execctrl: int
    shiftctrl: int
    pinctrl: int
    driven: int  # The pins that are the PIO's and outward.

    @classmethod
    def of(cls, raw):
        values = _SETUP.unpack_from(raw)
        return cls(list(values[:32]), *values[32:])

    @property
    def hz(self):
        return _CLOCK_HZ * 65536 / self.clkdiv

    def writes(self, gpio):
        """Whether the machine's output reaches this pin."""
        first, count = self.pinctrl & 31, self.pinctrl >> 20 & 63
        return first <= gpio < first + count and bool(self.driven >> gpio & 1)


def words(raw):
    """Return what DMA fed to the machine."""
    return np.frombuffer(raw, "<u4", offset=_SETUP.size)


@lru_cache(64)
def play(raw):
    """Return the levels of all pins, as one word, at each cycle until the data has run out."""
    from pioemu import State, emulate, emulation

    class Decoder(emulation.InstructionDecoder):
        """The package lets `mov pins` write from GPIO 0; the chip maps it as `out pins`."""

        def __init__(self, *args):
            super().__init__(*args)
            self.mov_destinations[0] = self.out_destinations[0]

    setup, queue = Setup.of(raw), deque(words(raw).tolist())
    if not queue:
        return np.zeros(0, np.uint32)
    levels, cycles = [], []
    with patch.object(emulation, "InstructionDecoder", Decoder):
        for before, after in emulate(
            setup.code,
            stop_when=lambda opcode, state: _starves(opcode, state) and not queue,
            initial_state=State(program_counter=setup.pc, transmit_fifo=deque([queue.popleft()])),
            auto_pull=bool(setup.shiftctrl >> 17 & 1),
            pull_threshold=setup.shiftctrl >> 25 & 31 or 32,
            shift_osr_right=bool(setup.shiftctrl >> 19 & 1),
            out_base=setup.pinctrl & 31,
            out_count=setup.pinctrl >> 20 & 63,
            wrap_target=setup.execctrl >> 7 & 31,
            wrap_top=setup.execctrl >> 12 & 31,
        ):
            while queue and len(after.transmit_fifo) < 4:
                after.transmit_fifo.append(queue.popleft())
            levels.append(after.pin_values)
            cycles.append(after.clock - before.clock)
    return np.repeat(np.array(levels, np.uint32), cycles)


def _starves(opcode, state):
    is_out = opcode >> 13 == 3
    return is_out and state.output_shift_register.counter >= 32 and not state.transmit_fifo
