"""One of the PIO's four state machines, through the kernel's rp1-pio driver."""

import errno
import fcntl
import struct
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from time import monotonic, sleep
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import OutputError
from ..claims import PIO_DEVICE, hold, lock_bytes
from . import program
from .checks import SMALL_BUFFER, UPDATE, buffer_fits, too_long_message


class _Call(NamedTuple):
    """A call of misc/rp1_pio_if.h. The layout is native, so a pointer has its own size."""

    number: int
    layout: str


_CONFIG_XFER = _Call(0, "HHHH")  # Machine, direction, buffer size, buffers.
_XFER_DATA = _Call(1, "HHHP")  # Machine, direction, bytes, address.
_XFER_DATA32 = _Call(2, "HHIP")
_CONFIG_XFER32 = _Call(3, "HHII")
_ADD_PROGRAM = _Call(11, "HH32H")  # Count, origin, instructions.
_CLAIM = _Call(20, "H")  # A mask of machines, or 0 for any.
_INIT = _Call(30, "HHIIII")  # Machine, first address, and its four registers.
_SET_PINS = _Call(35, "HII")  # Machine, levels, mask.
_SET_PINDIRS = _Call(36, "HII")
_SET_ENABLED = _Call(37, "HBx")  # A mask of machines, on.
_FIFO_STATE = _Call(44, "HBxHBB")  # Machine, outward; the answer's level, empty, full.
_SET_FUNCTION = _Call(51, "HH")  # GPIO, function.

_OUTWARD, _ANYWHERE, _PIO_FUNCTION = 0, 0xFFFF, 7
_SHIFTCTRL = 0x400E0000  # One long FIFO outward, pulled in whole words, low bits first.
_SPAN_LOCKS = 32  # The bytes below stand for claimed pins.
_TAIL_S = program.busy_s(9)  # A full FIFO and the reset.
_STUCK_S = 1.0
_POLL_S = 0.0002


class Machine:
    """A running state machine, which drives `gpios` and writes to the whole range around them.

    All machines write one register, so no other may have a pin in that range.
    """

    def __init__(self, span: range, gpios: Sequence[int], lane_bytes: int) -> None:
        self._mask = sum(1 << gpio for gpio in gpios)
        with ExitStack() as held, _explained():
            self._fd = hold(PIO_DEVICE, held)
            self._claim_span(span, held)
            with _taken("state machine"):
                self._number = self._call(_CLAIM, 0)[0]
            held.callback(self._stop)
            self._reserve_buffer(span, lane_bytes)
            self._start(span, gpios)
            self._held = held.pop_all()
        # A pin may have been pulled high until now.
        self.free_at = monotonic() + _TAIL_S

    def send(self, transfer: NDArray[np.uint32], busy_s: float) -> None:
        """Hand over a transfer that takes `busy_s`, as one DMA buffer."""
        call = _XFER_DATA if transfer.nbytes <= SMALL_BUFFER else _XFER_DATA32
        with _explained():
            self.drain()
            called = monotonic()
            self._call(call, self._number, _OUTWARD, transfer.nbytes, transfer.ctypes.data)
        # Newer kernels return as DMA starts, older ones as it ends.
        now = monotonic()
        self.free_at = now + (_TAIL_S if now - called > busy_s - _TAIL_S else busy_s)

    def drain(self) -> None:
        """Wait until the last frame has left. Newer kernels would wait for ever if it cannot."""
        deadline = monotonic() + _STUCK_S
        with _explained():
            while not self._fifo_empty():
                if monotonic() > deadline:
                    raise TimeoutError(errno.ETIMEDOUT, "")
                sleep(_POLL_S)

    def close(self) -> None:
        """Stop at once, with the pins low. The kernel frees the machine, its DMA and program."""
        self._held.close()

    def _claim_span(self, span: range, held: ExitStack) -> None:
        try:
            lock_bytes(self._fd, _SPAN_LOCKS + span.start, len(span), held)
        except BlockingIOError:
            raise OutputError(
                "in_use",
                f"Another program drives strips around GPIO {span[0]} to {span[-1]}, and the pins "
                "of two programs cannot interleave. Give each a range of GPIO numbers of its own, "
                "or put all strips in one program.",
            ) from None

    def _reserve_buffer(self, span: range, lane_bytes: int) -> None:
        size = program.transfer_bytes(span, lane_bytes)
        with _taken("DMA channel, of which each SPI bus takes two"):
            if size <= SMALL_BUFFER:
                self._call(_CONFIG_XFER, self._number, _OUTWARD, size, 1)
                return
            try:
                if buffer_fits(size):
                    self._call(_CONFIG_XFER32, self._number, _OUTWARD, size, 1)
                    return
            except OSError as error:
                if error.errno not in (errno.EOPNOTSUPP, errno.ENOMEM):
                    raise
        raise OutputError("too_long", too_long_message(span))

    def _start(self, span: range, gpios: Sequence[int]) -> None:
        code = program.instructions(span)
        slots = (*code, *[0] * (32 - len(code)))
        with _taken("room for a program"):
            first = self._call(_ADD_PROGRAM, len(code), _ANYWHERE, *slots)[0]
        self._call(_SET_PINS, self._number, 0, self._mask)
        self._call(_SET_PINDIRS, self._number, self._mask, self._mask)
        for gpio in gpios:
            self._call(_SET_FUNCTION, gpio, _PIO_FUNCTION)
        execctrl = (first + len(code) - 1) << 12 | first << 7
        pinctrl = len(span) << 20 | span.start
        self._call(_INIT, self._number, first, program.DIVIDER << 16, execctrl, _SHIFTCTRL, pinctrl)
        self._call(_SET_ENABLED, 1 << self._number, True)

    def _stop(self) -> None:
        with suppress(OSError):
            self._call(_SET_ENABLED, 1 << self._number, False)
            self._call(_SET_PINS, self._number, 0, self._mask)

    def _fifo_empty(self) -> bool:
        try:
            answer = self._call(_FIFO_STATE, self._number, True, 0, 0, 0)[1]
        except OSError as error:
            if error.errno == errno.EOPNOTSUPP:  # Kernels that lack the call give up by themselves.
                return True
            raise
        return bool(struct.unpack_from(_FIFO_STATE.layout, answer)[3])

    def _call(self, call: _Call, *values: int) -> tuple[int, bytearray]:
        packed = struct.pack(call.layout, *values)
        # The driver copies back as many bytes as its result, which may be more than it was given.
        buffer = bytearray(packed.ljust(32, b"\0"))
        request = 0x40006600 | len(packed) << 16 | call.number
        return fcntl.ioctl(self._fd, request, buffer), buffer


@contextmanager
def _taken(what: str) -> Iterator[None]:
    """Blame a refusal on other users: the firmware does not say why it refuses."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.EOPNOTSUPP, errno.ETIMEDOUT):
            raise
        raise OutputError(
            "pio_busy",
            f"The PIO has no free {what}. Stop another program that uses it, or remove an overlay "
            "such as ws2812-pio, pwm-pio or an unused bus from config.txt and reboot.",
        ) from error


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except TimeoutError as error:
        raise OutputError(
            "timed_out",
            "A PIO transfer timed out. If this recurs, stop other programs that use the PIO, "
            f"and reboot, as its driver can stay stuck. {UPDATE}",
        ) from error
    except OSError as error:
        if error.errno == errno.EOPNOTSUPP:
            raise OutputError("no_pio", f"The PIO's firmware is too old. {UPDATE}") from error
        raise OutputError(
            "failed", f"{PIO_DEVICE} failed: {error.strerror}. See the kernel log (dmesg)."
        ) from error
