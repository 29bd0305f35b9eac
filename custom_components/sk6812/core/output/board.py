"""Which board and which system this is."""

import re
from dataclasses import dataclass
from pathlib import Path

# By the processor field of a revision code: BCM2835, 2836, 2837, 2711 and 2712.
_GENERATIONS = {0: 1, 1: 2, 2: 3, 3: 4, 4: 5}
_NEW_STYLE_REVISION = 1 << 23


def read(path: str) -> str:
    """Return a system file's text, or nothing if it cannot be read."""
    try:
        return Path(path).read_text("utf-8", "replace")
    except OSError:
        return ""


@dataclass(frozen=True)
class Board:
    """A Raspberry Pi, by its processor: a Zero is generation 1, a Zero 2 generation 3."""

    generation: int = 0  # 0 for any other board, and for a Pi too new to know.
    model_type: int = 0

    @property
    def classic(self) -> bool:
        """Whether the processor itself drives the header, as on every Pi before the 5."""
        return 1 <= self.generation <= 4


def detect() -> Board:
    """Identify the board from its revision code's fields, so that new revisions need no list."""
    revision = _revision()
    if revision is None:
        return Board()
    if not revision & _NEW_STYLE_REVISION:
        return Board(1)
    return Board(_GENERATIONS.get(revision >> 12 & 0xF, 0), revision >> 4 & 0xFF)


def _revision() -> int | None:
    # Unlike the device tree, /proc/cpuinfo is visible in every container.
    cpuinfo = read("/proc/cpuinfo")
    if "Raspberry Pi" not in cpuinfo + read("/proc/device-tree/model"):
        return None
    # A mainline kernel leaves the line out, or on 32 bits may leave it at zero.
    found = re.search(r"^Revision\s*: (0*[1-9a-f][0-9a-f]*)$", cpuinfo, re.MULTILINE)
    if found:
        return int(found[1], 16)
    try:
        return int.from_bytes(Path("/proc/device-tree/system/linux,revision").read_bytes())
    except OSError:
        return None


def kernel_version() -> tuple[int, ...]:
    """Return the kernel's version, such as (6, 12, 47), or nothing."""
    return tuple(map(int, re.findall(r"[0-9]+", read("/proc/sys/kernel/osrelease"))[:3]))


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
