"""Which board and which system this is, and how they are set up."""

import fcntl
import os
import re
import struct
from array import array
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

# By the processor field of a revision code: BCM2835, 2836, 2837, 2711 and 2712.
_GENERATIONS = {0: 1, 1: 2, 2: 3, 3: 4, 4: 5}
_NEW_STYLE_REVISION = 1 << 23
_LAST_250_MHZ_TYPE = 6  # Types up to here are the Pi 1, the Pi 2 and the first Compute Module.
_RP1_SPI_HZ = 200_000_000

_MAILBOX_CALL = 0xC0006400 | struct.calcsize("P") << 16
_MAILBOX_DONE = 0x80000000
_GET_MAX_CLOCK, _GET_MIN_CLOCK, _CORE_CLOCK = 0x30004, 0x30007, 4


def read(path: str) -> str:
    """Return a system file's text, or nothing if it cannot be read."""
    try:
        return Path(path).read_text("utf-8", "replace")
    except OSError:
        return ""


class CoreClock(NamedTuple):
    """The range of the clock that a Pi 0 to 4 divides for SPI."""

    least_mhz: int
    most_mhz: int
    known: bool  # False if this is just the model's default.


@dataclass(frozen=True)
class Board:
    """A Raspberry Pi, by its processor: a Zero is generation 1, a Zero 2 generation 3."""

    generation: int = 0  # 0 for any other board, and for a Pi too new to know.
    model_type: int = 0

    @property
    def classic(self) -> bool:
        """Whether the processor itself drives the header, as on every Pi before the 5."""
        return 1 <= self.generation <= 4

    def spi_source_hz(self) -> int | None:
        """Return the clock that the SPI controller divides, if it is known."""
        if self.classic:
            return self.core_clock().most_mhz * 1_000_000
        return _RP1_SPI_HZ if self.generation == 5 else None

    def core_clock(self) -> CoreClock:
        """Ask the firmware; failing that, work it out from config.txt."""
        folder = boot_folder()
        values = self._boot_values(read(f"{folder}/config.txt") if folder else "")
        if self.generation == 4:
            least, most = 200, 550 if values.get("hdmi_enable_4kp60") else 500
        else:
            least, most = 250, 250 if self.model_type <= _LAST_250_MHZ_TYPE else 400
        asked = _firmware_mhz(_GET_MIN_CLOCK), _firmware_mhz(_GET_MAX_CLOCK)
        least = asked[0] or values.get("core_freq_min") or least
        most = asked[1] or values.get("core_freq") or most
        if values.get("force_turbo") or values.get("core_freq_fixed"):
            least = most
        return CoreClock(min(least, most), most, known=all(asked) or folder is not None)

    def _boot_values(self, text: str) -> dict[str, int]:
        """Return the numbers that config.txt sets for this board."""
        values = {}
        applies = True
        for line in text.lower().splitlines():
            if section := re.match(r"\s*\[(.*?)\]", line):
                applies = section[1] in ("all", f"pi{self.generation}")
            elif applies and (pair := re.match(r"\s*(\w+)=([0-9]{1,9})\b", line)):
                values[pair[1]] = int(pair[2])
        return values


def detect() -> Board:
    """Identify the board from its revision code's fields, so that new revisions need no list."""
    # Unlike the device tree, /proc/cpuinfo is visible in every container.
    cpuinfo = read("/proc/cpuinfo")
    found = re.search(r"^Revision\s*: ([0-9a-f]+)$", cpuinfo, re.MULTILINE)
    if not found or "Raspberry Pi" not in cpuinfo + read("/proc/device-tree/model"):
        return Board()
    revision = int(found[1], 16)
    if not revision & _NEW_STYLE_REVISION:
        return Board(1)
    return Board(_GENERATIONS.get(revision >> 12 & 0xF, 0), revision >> 4 & 0xFF)


def _firmware_mhz(tag: int) -> int | None:
    message = array("I", (32, 0, tag, 8, 0, _CORE_CLOCK, 0, 0))
    with suppress(OSError):
        mailbox = os.open("/dev/vcio", os.O_RDONLY)
        try:
            fcntl.ioctl(mailbox, _MAILBOX_CALL, message)
        finally:
            os.close(mailbox)
    return round(message[6] / 1e6) if message[1] == _MAILBOX_DONE else None


def boot_folder() -> str | None:
    """Return where config.txt is, if it can be seen from here."""
    # Newer systems leave a note at /boot/config.txt that points to /boot/firmware.
    return next((at for at in ("/boot/firmware", "/boot") if read(f"{at}/config.txt")), None)


def on_home_assistant_os() -> bool:
    """Say whether the host is Home Assistant OS, which names itself in its kernel's version."""
    return "-haos" in read("/proc/sys/kernel/osrelease")


def in_container() -> bool:
    """Say whether this is a Docker or Podman container."""
    return any(Path(mark).exists() for mark in ("/.dockerenv", "/run/.containerenv"))


def module_loaded(name: str) -> bool:
    """Say whether the kernel has loaded a module."""
    return any(line.startswith(f"{name} ") for line in read("/proc/modules").splitlines())
