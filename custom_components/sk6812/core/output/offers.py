"""The outputs that this board has, for a person to choose from."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..settings.port import PINS, parse_port, spell_pins
from .board import Board, detect, on_home_assistant_os
from .header import header_pin, spi_buses

# No bus has these pins until an overlay gives them to it.
_PIO_OUTPUTS = ("pio:18", "pio:22-25", "pio:20-27")


class Offer(NamedTuple):
    """A value for the `output` setting."""

    output: str
    label: str  # In English, such as "PIO on GPIO 18 (pin 12)".
    gpios: tuple[int, ...] = ()  # Its data pins, where they are known.


def offers() -> list[Offer]:
    """List this board's outputs, the likeliest first. It reads system files, so it blocks."""
    board = detect()
    virtual = Offer("virtual", "Virtual: no hardware")
    if not board.generation:
        found = list(_spi(board))
        return [*found, virtual] if Path("/dev/spidev0.0").exists() else [virtual, *found]
    if board.generation == 5:
        return [*map(_on_pins, _PIO_OUTPUTS), *_spi(board), virtual]
    dma = ["pwm:18", "pwm:18,13", *(f"{kind}:{gpio}" for kind in PINS for gpio in PINS[kind])]
    if on_home_assistant_os():  # It cannot install their library.
        dma = []
    return [*_spi(board), *map(_on_pins, dict.fromkeys(dma)), virtual]


def _offer(output: str, name: str, gpios: tuple[int, ...]) -> Offer:
    if not gpios:
        return Offer(output, name)
    where = f"pin {header_pin(gpios[0])}" if len(gpios) == 1 else f"{len(gpios)} lanes"
    return Offer(output, f"{name} on GPIO {spell_pins(gpios)} ({where})", gpios)


def _on_pins(output: str) -> Offer:
    port = parse_port(output)
    return _offer(output, port.kind.upper(), port.gpios)


def _spi(board: Board) -> Iterator[Offer]:
    """Offer the first bus, which a cure can switch on, and the others that are on."""
    buses = spi_buses(board)
    # One digit only: a Pi 5's spidev10.0 is its boot flash.
    for number in range(10):
        device = f"/dev/spidev{number}.0"
        gpios = (buses[number].data,) if number in buses else ()
        if not number:
            yield _offer("spi", "SPI", gpios)
        elif Path(device).exists():
            yield _offer(f"spi:{device}", f"SPI bus {number}", gpios)
