"""The clock that SPI is divided from, which before the Pi 5 moves with the load."""

import fcntl
import os
import struct
from collections.abc import Callable
from contextlib import suppress
from typing import Literal, NamedTuple

from .board import Board, boot_folder
from .config_txt import ConfigTxt

_LAST_250_MHZ_TYPE = 6  # Types up to here are the Pi 1, the Pi 2 and the first Compute Module.
_RP1_SPI_HZ = 200_000_000

# Newer kernels have the second beside the first, with rights of its own. It takes only commands.
_MAILBOXES = ("/dev/vcio", "/dev/vcio_gencmd")
_MAILBOX_CALL = 0xC0006400 | struct.calcsize("P") << 16
_MAILBOX_DONE = 0x80000000
_GET_MAX_CLOCK, _GET_MIN_CLOCK, _COMMAND, _CORE_CLOCK = 0x30004, 0x30007, 0x30080, 4
_COMMAND_BYTES = 1024


class CoreClock(NamedTuple):
    """The range of the core clock, and who says so."""

    least_mhz: int
    most_mhz: int
    source: Literal["firmware", "config.txt", "next boot", "default"]


def spi_source_hz(board: Board) -> int | None:
    """Return the clock that the kernel picks the SPI divisor for, if it is known."""
    if board.classic:
        return core_clock(board).most_mhz * 1_000_000
    return _RP1_SPI_HZ if board.generation == 5 else None


def core_clock(board: Board) -> CoreClock:
    """Ask the firmware of a Pi 0 to 4; failing that, work it out from config.txt."""
    limits = {"core_freq_min": _clock_mhz(_GET_MIN_CLOCK), "core_freq": _clock_mhz(_GET_MAX_CLOCK)}
    if all(limits.values()) or _running_setting("core_freq") is not None:
        least, most = _range(board, lambda name: limits.get(name) or _running_setting(name))
        return CoreClock(least, most, "firmware")
    default = _range(board, lambda _: None)
    if folder := boot_folder():
        file = ConfigTxt(folder, board)
        least, most = _range(board, file.numbers.get)
        pending = file.changed_since_boot and (least, most) != default
        return CoreClock(least, most, "next boot" if pending else "config.txt")
    return CoreClock(*default, "default")


def _range(board: Board, setting: Callable[[str], int | None]) -> tuple[int, int]:
    if board.generation == 4:
        least, most = 200, 550 if setting("hdmi_enable_4kp60") else 500
    else:
        least, most = 250, 250 if board.model_type <= _LAST_250_MHZ_TYPE else 400
    most = setting("core_freq") or most
    if setting("force_turbo") or setting("core_freq_fixed"):
        return most, most
    return min(setting("core_freq_min") or least, most), most


def _clock_mhz(tag: int) -> int | None:
    answer = _ask(tag, struct.pack("II", _CORE_CLOCK, 0), _MAILBOXES[:1])
    return round(struct.unpack("II", answer)[1] / 1e6) if answer else None


def _running_setting(name: str) -> int | None:
    """Return a number that the firmware booted with, as `vcgencmd get_config` does."""
    request = bytes(4) + f"get_config {name}".encode()
    answer = _ask(_COMMAND, request.ljust(_COMMAND_BYTES, b"\0"), _MAILBOXES)
    key, _, value = answer[4:].partition(b"\0")[0].partition(b"=")
    return int(value) if key == name.encode() and value.strip().isdigit() else None


def _ask(tag: int, request: bytes, devices: tuple[str, ...]) -> bytes:
    """Send one property to the firmware, and return its answer or nothing."""
    head = struct.pack("5I", 24 + len(request), 0, tag, len(request), 0)
    for device in devices:
        message = bytearray(head + request + bytes(4))
        with suppress(OSError):
            mailbox = os.open(device, os.O_RDONLY)
            try:
                fcntl.ioctl(mailbox, _MAILBOX_CALL, message)
            finally:
                os.close(mailbox)
            if struct.unpack_from("II", message)[1] == _MAILBOX_DONE:
                return bytes(message[len(head) : -4])
    return b""
