"""The emulated Pi as a test sees it: a board to boot, and wires to read."""

import os
import struct
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from . import pio
from .decoder import RESET_NS, WINDOWS, Burst, decode
from .machine import WIRE, Machine
from .waiting import TIMEOUT_S, eventually, eventually_async

_HEADER = struct.Struct("=IIddII")  # `struct record` of vpi.c.
_KINDS = ("spi", "pwm", "pcm", "pio", "line")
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


class _Records:
    """Follows one kind of record in the wire file."""

    def __init__(self, kind, path):
        self._kind, self._path, self._offset = kind, path, 0

    def fresh(self):
        """Yield those since the last call, each with its port."""
        # Not open(), which Home Assistant reports when it is called in the event loop.
        fd = os.open(self._path, os.O_RDONLY | os.O_CREAT, 0o666)
        try:
            data = os.pread(fd, max(os.fstat(fd).st_size - self._offset, 0), self._offset)
        finally:
            os.close(fd)
        at = 0
        while at + _HEADER.size <= len(data):
            kind, length, start, hz, torn, port = _HEADER.unpack_from(data, at)
            end = at + _HEADER.size + length
            if end > len(data):
                break
            self._offset += end - at
            if _KINDS[kind] == self._kind:
                yield port, Transfer(start, hz, bool(torn), data[end - length : end])
            at = end


class Line:
    """A pin that is driven through the GPIO character device."""

    def __init__(self, gpio, *, path=WIRE):
        self._gpio, self._records, self._changes = gpio, _Records("line", path), []

    def changes(self):
        """Return when it took each new level, with that level."""
        for gpio, record in self._records.fresh():
            if gpio == self._gpio and (not self._changes or self._changes[-1][1] != record.raw[0]):
                self._changes.append((record.start, record.raw[0]))
        return list(self._changes)

    def level(self):
        """Return 0 or 1, or None if it was never driven."""
        changes = self.changes()
        return changes[-1][1] if changes else None


class Wire:
    """One data pin. Reading it fails the test on a bad pulse, a short reset or a torn frame."""

    def __init__(self, output="spi", chip="sk6812", *, path=WIRE, length=None):
        """`length` is the bytes that the strip takes: PWM and PCM pad a frame to whole words.

        PIO pads it to the longest lane of its transfer.
        """
        self._kind, _, where = output.partition(":")
        self._windows = dict(WINDOWS[chip])
        if self._kind == "spi":
            self._port = int(where.removeprefix("/dev/spidev").partition(".")[0] or 0)
        elif self._kind == "pio":
            self._port = int(where)
        else:
            self._port = int(where) % 2
            least, most = self._windows["T0H"]
            self._windows["T0H"] = (least, max(most, _LIBRARY_T0H_NS))
        self._records, self._length = _Records(self._kind, path), length
        self._transfers, self._frames = [], []
        self._decoded = 0
        self._low_since = self._busy_until = -inf

    def transfers(self):
        """Return every transfer so far, unchecked."""
        for port, transfer in self._records.fresh():
            if self._kind == "pio":
                if (setup := pio.Setup.of(transfer.raw)).writes(self._port):
                    self._transfers.append(transfer._replace(hz=setup.hz))
            elif self._kind != "spi" or port == self._port:
                self._transfers.append(transfer)
        return list(self._transfers)

    def starts(self):
        """Return when each transfer began, without the cost of decoding."""
        return [transfer.start for transfer in self.transfers()]

    def levels(self, transfer):
        """Return the pin's level at each clock tick of a transfer."""
        if self._kind == "pio":
            return pio.play(transfer.raw) >> self._port & 1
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
            if self._kind == "pio":
                self._check_machine(transfer, levels.size / transfer.hz)
            if burst := decode(levels, transfer.hz):
                self._check(transfer, burst, levels.size / transfer.hz)
                data = burst.data[: self._length]
                self._frames.append(Frame(data, transfer.start, transfer.hz, burst))
        return list(self._frames)

    def _check_machine(self, transfer, seconds):
        assert not transfer.torn, "the frame was cut short, or split over two DMA buffers"
        # The package takes a cycle to start, which a running machine has spent waiting.
        assert transfer.start > self._busy_until - 2 / transfer.hz, "two machines write this pin"
        self._busy_until = transfer.start + seconds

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
    line = Line
