"""What the checks of all outputs share: probing a device, and putting its refusal into words."""

import errno
import os
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from ..interface.state import Finding
from ..settings.strip import StripConfig
from .boot import BootFault

Faults: TypeAlias = Iterator[Finding | BootFault]

USE_SPI = "Use the spi output, with the strip on GPIO 10 (pin 19)."


def error_finding(code: str, message: str) -> Finding:
    """Describe a fault that stops the strip."""
    return Finding(code=code, severity="error", message=message)


def too_long(config: StripConfig, most_bytes: int) -> Finding:
    """Say that one transfer cannot hold the strip's longest lane."""
    return error_finding(
        "too_long",
        f"One {config.port.kind.upper()} transfer holds at most {most_bytes // config.colors} "
        f"of these pixels on a pin, not {max(config.lanes)}. Split the strip over two outputs.",
    )


def probe(device: str) -> OSError | None:
    """Return why a device cannot be opened, if it cannot."""
    try:
        os.close(os.open(device, os.O_RDWR))
    except OSError as error:
        return error
    return None


def join_group(group: str) -> str:
    """Give the cure for a device that belongs to a group."""
    return (
        f"Add this user to the device's group (`sudo usermod -aG {group} USER`) and log in again."
    )


def refusal(device: str, error: OSError, access_cure: str) -> Finding:
    """Give the cure for a device that cannot be opened."""
    cures = {
        errno.ENOENT: f"In a container, pass it in with `--device {device}`; "
        "otherwise use a Raspberry Pi kernel, which has it.",
        errno.EACCES: access_cure,
        errno.EPERM: f"Give the container or service the right to use it: `--device {device}` "
        "or `--privileged` in Docker, `DeviceAllow=` in systemd; /dev/mem needs SYS_RAWIO too.",
    }
    cure = cures.get(error.errno or 0)
    return error_finding(
        "no_permission" if cure else "failed",
        f"{device} cannot be opened: {error.strerror}. {cure or 'See the kernel log (dmesg).'}",
    )


def name_gpios(gpios: Iterable[int]) -> str:
    """Name some pins in a message."""
    return f"GPIO {', '.join(map(str, sorted(gpios)))}"
