"""Put a change to the Pi's boot files into words that fit this system."""

from collections.abc import Sequence
from typing import NamedTuple

from ..interface.state import Finding
from .board import boot_folder, detect, in_container, on_home_assistant_os

CONFIG = "config.txt"
CMDLINE = "cmdline.txt"


class BootFault(NamedTuple):
    """A fault that some lines in a boot file cure."""

    code: str
    severity: str
    cause: str
    file: str
    lines: tuple[str, ...]

    def finding(self) -> Finding:
        """Describe this fault alone."""
        return Finding(
            code=self.code,
            severity=self.severity,
            message=explain([self]),
            details={
                "file": _path(self.file),
                "lines": "\n".join(self.lines),
                "steps": f"{_access()} {_placing(self.file)} {_restart()}",
            },
        )


def explain(faults: Sequence[BootFault]) -> str:
    """Give the causes and every edit in one message, so that one reboot is enough."""
    parts = [*(fault.cause for fault in faults), _access()]
    for file in (CONFIG, CMDLINE):
        lines = [f"`{line}`" for fault in faults if fault.file == file for line in fault.lines]
        if lines:
            parts.append(f"Add {' and '.join(lines)} to {_path(file)}. {_placing(file)}")
    return " ".join([*parts, _restart()])


def _path(file: str) -> str:
    if on_home_assistant_os():
        return f"/mnt/boot/{file}"
    return f"{boot_folder() or '/boot/firmware'}/{file}"


def _access() -> str:
    if on_home_assistant_os():
        hidden = ", which Windows does not show" if detect().generation == 5 else ""
        return (
            f"Home Assistant OS keeps its boot files on the hassos-boot partition{hidden}: shut "
            "down and put the card or disk in another computer, or use the host's debug SSH on "
            "port 22222, where that partition is /mnt/boot. That SSH first needs your public key "
            "in a file authorized_keys on a USB stick named CONFIG."
        )
    if in_container():
        return "Edit the boot files on the host, as root, not inside this container."
    if boot_folder():
        return "Edit the boot files as root, for example with sudo nano."
    return "Edit the boot files as root. The paths are Raspberry Pi OS's; this system's may differ."


def _placing(file: str) -> str:
    if file == CMDLINE:
        return (
            "That file must stay one line: append the setting after a space, "
            "and remove any older value of it."
        )
    return (
        "Each setting goes on a line of its own at the end, under [all], "
        "in place of any older value of it."
    )


def _restart() -> str:
    if on_home_assistant_os():
        return "Then reboot the Pi itself; restarting Home Assistant is not enough."
    return "Then reboot the Pi."
