"""The emulated Pi as a test sees it: a board to boot, and wires to read."""

import os
import struct
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from .decoder import RESET_NS, WINDOWS, Burst, decode
from .machine import WIRE, Machine
from .waiting import TIMEOUT_S, eventually, eventually_async

_HEADER = struct.Struct("=IIddII")  # `struct record` of vpi.c.
_KINDS = ("spi", "pwm", "pcm")
# rpi-ws281x cannot make a zero shorter than 407-417 ns; the manual and `doctor` say so.
_LIBRARY_T0H_NS = 417


class Transfer(NamedTuple):
    """What the hardware was given, undecoded."""

    start: float
    hz: float
    torn: bool
    raw: bytes


@dataclass(frozen=True)
class Frame:
    """What a strip latched."""

    data: bytes  # In wire order.
    start: float  # On the clock of time.monotonic().
    hz: float
    burst: Burst


class Wire:
    """One data pin. Reading it fails the test on a bad pulse, a short reset or a torn frame."""

    def __init__(self, output="spi", chip="sk6812", *, path=WIRE, length=None):
        """`length` is the bytes that the strip takes: PWM and PCM pad a frame to whole words."""
        self._kind, _, where = output.partition(":")
        self._windows = dict(WINDOWS[chip])
        if self._kind == "spi":
            self._port = int(where.removeprefix("/dev/spidev").partition(".")[0] or 0)
        else:
            self._port = int(where) % 2
            least, most = self._windows["T0H"]
            self._windows["T0H"] = (least, max(most, _LIBRARY_T0H_NS))
        self._path, self._length = path, length
        self._offset = 0
        self._transfers, self._frames = [], []
        self._decoded = 0
        self._low_since = -inf

    def transfers(self):
        """Return every transfer so far, unchecked."""
        # Not open(), which Home Assistant reports when it is called in the event loop.
        fd = os.open(self._path, os.O_RDONLY | os.O_CREAT, 0o666)
        try:
            fresh = os.pread(fd, max(os.fstat(fd).st_size - self._offset, 0), self._offset)
        finally:
            os.close(fd)
        at = 0
        while at + _HEADER.size <= len(fresh):
            kind, length, start, hz, torn, port = _HEADER.unpack_from(fresh, at)
            end = at + _HEADER.size + length
            if end > len(fresh):
                break
            if _KINDS[kind] == self._kind and (self._kind != "spi" or port == self._port):
                self._transfers.append(Transfer(start, hz, bool(torn), fresh[end - length : end]))
            at = end
        self._offset += at
        return list(self._transfers)

    def starts(self):
        """Return when each transfer began, without the cost of decoding."""
        return [transfer.start for transfer in self.transfers()]

    def levels(self, transfer):
        """Return the pin's level at each clock tick of a transfer."""
        raw = np.frombuffer(transfer.raw, np.uint8)
        if self._kind != "spi":
            words = raw.view("<u4")
            words = words[self._port :: 2] if self._kind == "pwm" else words
            raw = words.astype(">u4").view(np.uint8)
        return np.unpackbits(raw)

    def frames(self):
        """Return every frame so far."""
        for transfer in self.transfers()[self._decoded :]:
            self._decoded += 1
            levels = self.levels(transfer)
            if burst := decode(levels, transfer.hz):
                self._check(transfer, burst, levels.size / transfer.hz)
                data = burst.data[: self._length]
                self._frames.append(Frame(data, transfer.start, transfer.hz, burst))
        return list(self._frames)

    def _check(self, transfer, burst, seconds):
        faults = burst.faults(self._windows)
        reset_ns = (transfer.start - self._low_since) * 1e9 + burst.low_before_ns
        self._low_since = transfer.start + seconds - burst.low_after_ns / 1e9
        if reset_ns < RESET_NS:
            faults.append(f"the reset lasts {reset_ns:.0f} ns")
        if transfer.torn:
            faults.append("the frame changed while DMA read it")
        assert not faults, faults

    def last(self):
        """Return the frame that the strip shows now, or None."""
        frames = self.frames()
        return frames[-1] if frames else None

    def clear(self):
        """Forget the frames so far."""
        self.transfers()
        self._transfers, self._frames, self._decoded = [], [], 0

    def wait(self, expected, timeout=TIMEOUT_S):
        """Wait until the newest frame has these bytes, or `expected(data)` holds; return it."""
        return eventually(lambda: self._shows(expected), timeout, lambda: self._miss(expected))

    async def until(self, expected, timeout=TIMEOUT_S):
        """As `wait`, while the event loop runs on."""
        return await eventually_async(
            lambda: self._shows(expected), timeout, lambda: self._miss(expected)
        )

    def _shows(self, expected):
        frame = self.last()
        if frame and (
            expected(frame.data) if callable(expected) else frame.data == bytes(expected)
        ):
            return frame
        return None

    def _miss(self, expected):
        frame = self.last()
        wanted = expected if callable(expected) else _brief(bytes(expected))
        return f"the wire shows {_brief(frame.data) if frame else 'nothing'}, not {wanted}"


def _brief(data):
    return f"{len(data)} bytes {list(data[:48])}"


class Pi(Machine):
    """A freshly booted Pi 4 with nothing on its wires."""

    def __init__(self):
        super().__init__()
        self.boot()

    def boot(self, *args, **kwargs):
        """As `Machine.boot`. Ask for wires afterwards: it starts a new record."""
        super().boot(*args, **kwargs)
        WIRE.write_bytes(b"")
        WIRE.chmod(0o666)

    wire = Wire
