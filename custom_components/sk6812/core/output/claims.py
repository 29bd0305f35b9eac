"""Claims that hold across programs, and vanish with the program that made them."""

import fcntl
import os
import struct
from collections.abc import Iterable
from contextlib import ExitStack

from ..errors import OutputError

PIO_DEVICE = "/dev/pio0"


def hold(device: str, held: ExitStack) -> int:
    """Open a device until `held` is closed."""
    fd = os.open(device, os.O_RDWR)
    held.callback(os.close, fd)
    return fd


def lock_bytes(fd: int, start: int, count: int, held: ExitStack) -> None:
    """Lock a range of a device for this descriptor alone, or raise BlockingIOError."""

    def flock(kind: int) -> bytes:
        return struct.pack("hhqqi0q", kind, os.SEEK_SET, start, count, 0)

    fcntl.fcntl(fd, fcntl.F_OFD_SETLK, flock(fcntl.F_WRLCK))
    # Closing alone would leave the lock with any child that is just being started.
    held.callback(fcntl.fcntl, fd, fcntl.F_OFD_SETLK, flock(fcntl.F_UNLCK))


def claim_pins(gpios: Iterable[int], held: ExitStack) -> None:
    """Keep other strips off some pins of a Pi 5, whose PIO could take any pin from its owner.

    Each byte of the PIO's device stands for a GPIO. Without that device this does nothing.
    """
    try:
        fd = hold(PIO_DEVICE, held)
    except OSError:
        return
    for gpio in gpios:
        try:
            lock_bytes(fd, gpio, 1, held)
        except BlockingIOError:
            raise OutputError(
                "in_use",
                f"GPIO {gpio} is in use by another strip or program. "
                "Stop the other, or choose another pin.",
            ) from None
