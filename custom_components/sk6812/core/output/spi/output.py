"""Output through the kernel's spidev driver, which moves each frame by DMA."""

import errno
import fcntl
import struct
from contextlib import ExitStack
from pathlib import Path
from time import monotonic

import numpy as np

from ...arrays import Bytes
from ...errors import OutputError
from ...settings.port import Port
from ...settings.strip import StripConfig
from ..board import detect
from ..boot import explain
from ..checks import require
from ..claims import claim_pins, hold
from ..header import spi_buses
from ..pulses import timing
from .checks import DEFAULT_BUFSIZ, small_buffer
from .waveform import SPI_HZ, TICKS, Encoder

# From linux/spi/spidev.h: SPI_IOC_WR_MODE, SPI_IOC_MESSAGE(1) and struct spi_ioc_transfer.
_SET_MODE, _MESSAGE = 0x40016B01, 0x40206B00
_TRANSFER = struct.Struct("=QQIIHB5x")


class SpiOutput:
    """A strip on the MOSI pin of an SPI bus."""

    powered = True

    def __init__(self, config: StripConfig) -> None:
        size, wire = config.pixels * config.colors, timing(config)
        self.frame_s = wire.frame_s
        self.latched: Bytes = np.zeros(size, np.uint8)
        self._config = config
        self._encoder = Encoder(size, wire.one_ticks)
        self._message = _message(self._encoder.transfer)
        self._held = ExitStack()
        self._fd: int | None = self._open()

    def write(self, data: Bytes) -> None:
        """Send a frame in one transfer: the pause between two would latch the strip."""
        if self._fd is None:
            self._fd = self._open()
        self._encoder.encode(data)
        try:
            fcntl.ioctl(self._fd, _MESSAGE, self._message)
        except OSError as error:
            self.close()
            raise _explained(self._config, error) from error
        self.latched = data.copy()

    def close(self) -> None:
        """Release the bus."""
        self._fd = None
        self._held.close()

    def _open(self) -> int:
        require(self._config)
        with ExitStack() as held:
            try:
                fd = _claim(self._config.port, held)
            except OSError as error:
                raise _explained(self._config, error) from error
            self._held = held.pop_all()
        return fd


def measure_bit_rate(config: StripConfig) -> float:
    """Time zero bytes, which make no pulses and so are safe at any clock."""
    short, long = DEFAULT_BUFSIZ // 16, DEFAULT_BUFSIZ
    with ExitStack() as held:
        try:
            fd = _claim(config.port, held)
            # The difference leaves out what a call itself costs.
            seconds = _zeros_s(fd, long) - _zeros_s(fd, short)
        except OSError as error:
            raise _explained(config, error) from error
    return (long - short) * 8 / TICKS / seconds


def _zeros_s(fd: int, size: int) -> float:
    zeros, times = np.zeros(size, np.uint8), []
    message = _message(zeros)
    for _ in range(20):
        start = monotonic()
        fcntl.ioctl(fd, _MESSAGE, message)
        times.append(monotonic() - start)
    return min(times)


def _message(transfer: Bytes) -> bytes:
    """Describe a transfer with its own speed, since any program can change the device's."""
    return _TRANSFER.pack(transfer.ctypes.data, 0, transfer.size, SPI_HZ, 0, 8)


def _claim(port: Port, held: ExitStack) -> int:
    """Lock every device of the bus, since they share one pin, and return ours."""
    device = Path(port.device)
    fds = {device: hold(port.device, held)}
    for sibling in set(device.parent.glob(f"{device.stem}.*")) - {device}:
        try:
            fds[sibling] = hold(str(sibling), held)
        except OSError:
            continue  # Whoever can open it also tries to lock ours.
    # In one order, so that of two programs that start together one wins.
    for _, fd in sorted(fds.items()):
        fcntl.flock(fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # Closing alone would leave the lock with any child that is just being started.
        held.callback(fcntl.flock, fd, fcntl.LOCK_UN)
    if bus := spi_buses(detect()).get(port.bus):
        claim_pins([bus.data], held)
    fcntl.ioctl(fds[device], _SET_MODE, b"\0")
    return fds[device]


def _explained(config: StripConfig, error: OSError) -> OutputError:
    device = config.port.device
    if isinstance(error, BlockingIOError):
        return OutputError(
            "in_use",
            f"The SPI bus of {device} is in use by another strip or program, and all "
            "devices of a bus share one pin. Stop the other, or choose another output.",
        )
    if error.errno == errno.EMSGSIZE:
        return OutputError("buffer_too_small", explain([small_buffer(config)]))
    return OutputError(
        "failed",
        f"{device} failed: {error.strerror}. Look for SPI errors in the kernel log "
        "(dmesg), and make sure that no other driver uses this bus.",
    )
