"""What this machine lacks for a strip's output, each fault with its cure."""

from ..errors import OutputError
from ..interface.state import Finding
from ..settings.strip import StripConfig
from . import gpio
from .board import Board, detect
from .boot import BootFault, explain
from .dma import checks as dma
from .faults import Faults, name_gpios
from .header import pin_users
from .pio import checks as pio
from .spi import checks as spi

_BY_KIND = {"pio": pio.faults, "spi": spi.faults, "pwm": dma.faults, "pcm": dma.faults}


def check(config: StripConfig) -> tuple[Finding, ...]:
    """List what stands in a strip's way here. It blocks, but disturbs no running strip."""
    return tuple(f.finding() if isinstance(f, BootFault) else f for f in _faults(config))


def require(config: StripConfig) -> None:
    """Raise OutputError if `check` would find an error."""
    faults = list(_faults(config))
    first = next((fault for fault in faults if fault.severity == "error"), None)
    if isinstance(first, Finding):
        raise OutputError(first.code, first.message)
    if first:
        edits = [f for f in faults if isinstance(f, BootFault) and f.severity != "note"]
        raise OutputError("no_spi" if first.code == "spi_off" else first.code, explain(edits))


def _faults(config: StripConfig) -> Faults:
    if config.port.kind == "virtual":
        return
    board = detect()
    yield from _BY_KIND[config.port.kind](config, board)
    if config.power_pin is not None:
        yield from gpio.faults(board)
    yield from _shared_pins(config, board)


def _shared_pins(config: StripConfig, board: Board) -> Faults:
    """Warn of pins that we would take from a bus: the kernel does not stop that."""
    users = pin_users(board)
    lanes = config.port.gpios if config.port.kind == "pio" else ()
    shared = sorted(users.keys() & {*lanes, config.power_pin})
    if shared:
        buses = " and ".join(
            f"{name} has {name_gpios(pin for pin in shared if users[pin] == name)}"
            for name in dict.fromkeys(users[pin] for pin in shared)
        )
        yield Finding(
            code="pin_shared",
            severity="warning",
            message=f"The strip needs pins that are taken: {buses}. What else is wired to them "
            "stops working until the next boot, and may disturb the strip. Choose other pins, "
            "or switch that bus off in config.txt.",
        )
