"""One output pin of the header, through the kernel's GPIO character device."""

import errno
import fcntl
import os
import struct
from contextlib import ExitStack
from pathlib import Path

from ..errors import OutputError
from .board import Board, detect
from .claims import claim_pins, hold
from .faults import Faults, error_finding, join_group, refusal

# From linux/gpio.h: GPIO_GET_CHIPINFO_IOCTL, GPIO_V2_GET_LINE_IOCTL and ..._SET_VALUES_IOCTL.
_CHIP_INFO, _GET_LINE, _SET_VALUES = 0x8044B401, 0xC250B407, 0xC010B40F
_INFO = struct.Struct("=32s32sI")  # Name, label, lines.
_REQUEST = struct.Struct("=I252x32sQ264xI24xi")  # Line, user, flags, count; the answer's fd.
_ACTIVE_LOW, _OUTPUT = 1 << 1, 1 << 3
# The header's chip has changed its number between kernels, so it is known by its label.
_PI_LABELS = (b"pinctrl-rp1", b"pinctrl-bcm2")
_FIRST_CHIP = "/dev/gpiochip0"


def faults(board: Board) -> Faults:
    """List what stands in the way of a power pin."""
    try:
        with ExitStack() as held:
            _open_chip(board, held)
    except FileNotFoundError:
        yield error_finding(
            "no_gpio",
            f"power_pin needs the header's GPIO device, such as {_FIRST_CHIP}, and there is none. "
            f"In a container, pass it in with `--device {_FIRST_CHIP}`; or remove power_pin.",
        )
    except OSError as error:
        yield refusal(error.filename or _FIRST_CHIP, error, join_group("gpio"))


def _open_chip(board: Board, held: ExitStack) -> int:
    if not board.generation:
        return hold(_FIRST_CHIP, held)
    failure: OSError = FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
    for chip in sorted(Path("/dev").glob("gpiochip*")):
        try:
            fd = hold(str(chip), held)
            if _INFO.unpack(fcntl.ioctl(fd, _CHIP_INFO, bytes(_INFO.size)))[1].startswith(
                _PI_LABELS
            ):
                return fd
        except OSError as error:
            failure = error
    raise failure


class Line:
    """A claimed pin, inactive at first."""

    def __init__(self, gpio: int, *, active_low: bool) -> None:
        self._gpio = gpio
        flags = _OUTPUT | (_ACTIVE_LOW if active_low else 0)
        request = _REQUEST.pack(gpio, b"sk6812", flags, 1, 0)
        with ExitStack() as held, ExitStack() as chips:
            claim_pins([gpio], held)
            try:
                answer = fcntl.ioctl(_open_chip(detect(), chips), _GET_LINE, request)
            except OSError as error:
                raise self._explained(error) from error
            self._fd: int = _REQUEST.unpack(answer)[-1]
            held.callback(os.close, self._fd)
            self._held = held.pop_all()

    def set(self, active: bool) -> None:
        """Drive the pin."""
        try:
            fcntl.ioctl(self._fd, _SET_VALUES, struct.pack("=QQ", active, 1))
        except OSError as error:
            raise self._explained(error) from error

    def close(self) -> None:
        """Release the pin."""
        self._held.close()

    def _explained(self, error: OSError) -> OutputError:
        if error.errno == errno.EBUSY:
            return OutputError(
                "in_use",
                f"GPIO {self._gpio} is in use by another program or a driver, which `gpioinfo` "
                "names. Stop that, or choose another power_pin.",
            )
        return OutputError(
            "failed",
            f"GPIO {self._gpio} cannot be switched: {error.strerror}. It needs Linux 5.10 or "
            "newer; see the kernel log (dmesg), or choose another power_pin.",
        )
