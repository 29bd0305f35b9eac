"""Output through the kernel's spidev driver, which moves each frame by DMA."""

import errno
import fcntl
import os
import struct
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from ..arrays import Bytes
from ..errors import OutputError
from ..settings.strip import StripConfig
from .boot import explain
from .checks import require, small_buffer
from .pulses import timing
from .waveform import SPI_HZ, Encoder

# From linux/spi/spidev.h: SPI_IOC_WR_MODE, SPI_IOC_WR_BITS_PER_WORD and SPI_IOC_WR_MAX_SPEED_HZ.
_SETTINGS = {0x40016B01: b"\0", 0x40016B03: b"\x08", 0x40046B04: struct.pack("I", SPI_HZ)}


class SpiOutput:
    """A strip on the MOSI pin of an SPI bus."""

    def __init__(self, config: StripConfig) -> None:
        size, wire = config.pixels * config.colors, timing(config)
        self.frame_s = wire.frame_s
        self.latched: Bytes = np.zeros(size, np.uint8)
        self._config = config
        self._device = Path(config.port.device)
        self._encoder = Encoder(size, wire.one_ticks)
        self._held = ExitStack()
        self._fd: int | None = self._open()

    def write(self, data: Bytes) -> None:
        """Send a frame in one transfer: the pause between two would latch the strip."""
        if self._fd is None:
            self._fd = self._open()
        try:
            os.write(self._fd, self._encoder.encode(data).data)
        except OSError as error:
            raise self._failed(error) from error
        self.latched = data.copy()

    def close(self) -> None:
        """Release the bus."""
        self._fd = None
        self._held.close()

    def _open(self) -> int:
        require(self._config)
        try:
            fd = self._claim()
            for request, value in _SETTINGS.items():
                fcntl.ioctl(fd, request, value)
        except OSError as error:
            raise self._failed(error) from error
        return fd

    def _claim(self) -> int:
        """Lock every device of the bus, since they share one pin, and return ours."""
        ours = self._hold(self._device)
        fds = {self._device: ours}
        for sibling in set(self._device.parent.glob(f"{self._device.stem}.*")) - {self._device}:
            try:
                fds[sibling] = self._hold(sibling)
            except OSError:
                continue  # Whoever can open it also tries to lock ours.
        # In one order, so that of two programs that start together one wins.
        for _, fd in sorted(fds.items()):
            fcntl.flock(fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # Closing alone would leave the lock with any child that is just being started.
            self._held.callback(fcntl.flock, fd, fcntl.LOCK_UN)
        return ours

    def _hold(self, device: Path) -> int:
        fd = os.open(device, os.O_RDWR)
        self._held.callback(os.close, fd)
        return fd

    def _failed(self, error: OSError) -> OutputError:
        self.close()
        if isinstance(error, BlockingIOError):
            return OutputError(
                "in_use",
                f"The SPI bus of {self._device} is in use by another strip or program, and all "
                "devices of a bus share one pin. Stop the other, or choose another output.",
            )
        if error.errno == errno.EMSGSIZE:
            return OutputError("buffer_too_small", explain([small_buffer(self._config)]))
        return OutputError(
            "failed",
            f"{self._device} failed: {error.strerror}. Look for SPI errors in the kernel log "
            "(dmesg), and make sure that no other driver uses this bus.",
        )
