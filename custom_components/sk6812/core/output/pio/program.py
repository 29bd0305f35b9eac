"""The PIO program, and the words that it turns into pulses on many pins at once.

A transfer is a mask of the pins that take part, a count, a word for each bit with a place for each
pin, and the length of the reset. Pins outside the mask stay low, and the machine itself keeps the
reset, whenever the kernel hands it the next transfer.
"""

from collections.abc import Mapping
from functools import cache
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import chips
from ...arrays import Bytes

DIVIDER = 20  # Of 200 MHz, for a cycle of 100 ns.
BIT_NS = 1200
_RESET_TURN_NS = 3200
_RESET_TURNS = ceil(chips.RESET_NS / _RESET_TURN_NS)
RESET_NS = _RESET_TURNS * _RESET_TURN_NS
_FRAMING_BYTES = 12


def instructions(span: range) -> tuple[int, ...]:
    """Return the program for a range of pins. It only ever waits for data with the pins low."""
    return (
        0x60C0,  # 0: out isr, 32
        0x6040,  # 1: out y, 32
        0x6020 | _word_bits(span) % 32,  # 2: out x, 8, 16 or 32
        0xA206,  # 3: mov pins, isr [2]    300 ns high
        0xA501,  # 4: mov pins, x [5]      600 ns high for a one
        0xA003,  # 5: mov pins, null       300 ns low, with 6 and 2
        0x0082,  # 6: jmp y-- 2
        0x6040,  # 7: out y, 32
        0x1F88,  # 8: jmp y-- 8 [31]
    )


def busy_s(lane_bytes: int) -> float:
    """Return the time that a frame and its reset take."""
    return (lane_bytes * 8 * BIT_NS + RESET_NS) / 1e9


def transfer_bytes(span: range, lane_bytes: int) -> int:
    """Return the size of the transfer whose longest lane has this many bytes."""
    return lane_bytes * _word_bits(span) + _FRAMING_BYTES


def lane_bytes_within(span: range, size: int) -> int:
    """Return the most bytes that a lane can have in a transfer of this size."""
    return (size - _FRAMING_BYTES) // _word_bits(span)


def silence(span: range, lane_bytes: int) -> NDArray[np.uint32]:
    """Return a transfer in which no pin takes part."""
    transfer = np.zeros(transfer_bytes(span, lane_bytes) // 4, np.uint32)
    transfer[1] = lane_bytes * 8 - 1
    transfer[-1] = _RESET_TURNS - 1
    return transfer


def encode(span: range, lanes: Mapping[int, Bytes]) -> NDArray[np.uint32]:
    """Return the transfer for some pins' bytes. Black follows the shorter lanes."""
    bits, longest = _word_bits(span), max(map(len, lanes.values()))
    transfer = silence(span, longest)
    transfer[0] = sum(1 << gpio - span.start for gpio in lanes)
    words = transfer[2:-1].view(f"u{bits // 8}").reshape(longest, 8)
    for gpio, data in lanes.items():  # No index wraps, but that mode checks the least.
        words[: len(data)] |= _spread(bits, gpio - span.start).take(data, 0, mode="wrap")
    return transfer


def _word_bits(span: range) -> int:
    return 8 if len(span) <= 8 else 16 if len(span) <= 16 else 32


@cache
def _spread(word_bits: int, place: int) -> NDArray[Any]:
    """Return for each byte its eight words, high bit first, with only one pin's place set."""
    bits = np.unpackbits(np.arange(256, dtype=np.uint8)).reshape(256, 8).astype(np.uint32)
    return (bits * np.uint32(1 << place)).astype(f"u{word_bits // 8}")
