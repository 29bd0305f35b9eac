"""What this machine lacks for PIO."""

from collections.abc import Collection

from ...settings.strip import StripConfig
from ..board import Board, in_container, kernel_version, module_loaded, on_home_assistant_os
from ..claims import PIO_DEVICE
from ..faults import USE_SPI, Faults, error_finding, join_group, probe, refusal
from .program import lane_bytes_within, transfer_bytes

SMALL_BUFFER = 65_532
"""The transfer that every kernel takes."""
_LARGE_BUFFERS_SINCE = (6, 12, 20)  # Earlier kernels refuse them, or hang until the next boot.

UPDATE = (
    "Update the system and the bootloader (`sudo apt full-upgrade` and `sudo rpi-eeprom-update -a` "
    "on Raspberry Pi OS, or Raspberry Pi Imager's bootloader image on a spare card), then reboot."
)
_RULE = 'SUBSYSTEM=="*-pio", GROUP="gpio", MODE="0660"'


def faults(config: StripConfig, board: Board) -> Faults:
    """List what stands in the way of a strip on PIO."""
    error = probe(PIO_DEVICE)
    if isinstance(error, FileNotFoundError):
        if board.generation == 5:
            yield error_finding("no_pio", _missing())
        else:
            yield error_finding("unsupported_board", f"Only a Raspberry Pi 5 has PIO. {USE_SPI}")
    elif error:
        rule = f"If only root has it, first put `{_RULE}` in /etc/udev/rules.d/99-pio.rules."
        yield refusal(PIO_DEVICE, error, f"{join_group('gpio')} {rule}")
    span = span_of(config.port.gpios)
    if not buffer_fits(transfer_bytes(span, max(config.lanes) * config.colors)):
        yield error_finding("too_long", too_long_message(span))


def span_of(gpios: Collection[int]) -> range:
    """Return the range of pins that a state machine must write to reach these."""
    return range(min(gpios), max(gpios) + 1)


def buffer_fits(size: int) -> bool:
    """Say whether this kernel can be asked for a transfer of this size."""
    return size <= SMALL_BUFFER or kernel_version() >= _LARGE_BUFFERS_SINCE


def too_long_message(span: range) -> str:
    """Say how long a lane can be in the transfer that every kernel takes."""
    most = lane_bytes_within(span, SMALL_BUFFER)
    return (
        f"On this system, one PIO transfer to GPIO {span[0]} to {span[-1]} holds at most "
        f"{most // 3} RGB or {most // 4} RGBW pixels a lane. Use shorter lanes, keep the pins of "
        "strips that share a state machine within 8 or 16 GPIO numbers, or update to a kernel "
        f"from {'.'.join(map(str, _LARGE_BUFFERS_SINCE))} on, which takes larger transfers."
    )


def _missing() -> str:
    if in_container() and not on_home_assistant_os():
        return (
            f"{PIO_DEVICE} does not exist in this container. Pass it in with `--device "
            f"{PIO_DEVICE}`. If the host lacks it too, its kernel or bootloader is old. {UPDATE}"
        )
    if module_loaded("rp1_pio"):
        cause = "though its driver is loaded, so the bootloader is too old for PIO"
    else:
        cause = "so the kernel or the bootloader is too old, or this is no Raspberry Pi kernel"
    return f"{PIO_DEVICE} does not exist, {cause}. {UPDATE}"
