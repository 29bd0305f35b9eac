"""The 40-pin header: where each GPIO lies, and which buses can take it."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from .board import Board

# fmt: off
HEADER: tuple[int | str, ...] = (
    "3.3 V", "5 V", 2, "5 V", 3, "ground", 4, 14, "ground", 15,
    17, 18, 27, "ground", 22, 23, "3.3 V", 24, 10, "ground",
    9, 25, 11, 8, "ground", 7, 0, 1, 5, "ground",
    6, 12, 13, "ground", 19, 16, 26, 20, "ground", 21,
)
"""What pins 1 to 40 carry: a GPIO's number, or a rail's name."""
# fmt: on


class SpiBus(NamedTuple):
    """The GPIOs of an SPI bus."""

    data: int
    others: tuple[int, ...]  # Its input and clock.
    selects: tuple[int, ...]


_FIRST_BUSES = {0: SpiBus(10, (9, 11), (8, 7)), 1: SpiBus(20, (19, 21), (18, 17, 16))}
_ON_2 = SpiBus(2, (1, 3), (0, 24))
_ON_6 = SpiBus(6, (5, 7), (4, 25))
_ON_14 = SpiBus(14, (13, 15), (12, 26))
_LATER_BUSES = {
    4: {3: _ON_2, 4: _ON_6, 5: _ON_14, 6: SpiBus(20, (19, 21), (18, 27))},
    5: {2: _ON_2, 3: _ON_6, 5: _ON_14},
}
# A Pi 5's, on their default pins.
_I2C_PINS = {0: (0, 1), 1: (2, 3), 2: (4, 5), 3: (6, 7)}
_SERIAL_PINS = {0: (14, 15), 1: (0, 1), 2: (4, 5), 3: (8, 9), 4: (12, 13)}


def header_pin(gpio: int) -> int:
    """Return the number of the header's pin that carries a GPIO."""
    return HEADER.index(gpio) + 1


def drawing(marked: Collection[int] = ()) -> str:
    """Draw the header in text, 30 columns wide, with arrows at some GPIOs."""

    def label(pin: int, arrow: str) -> tuple[str, str]:
        what = HEADER[pin - 1]
        return f"GPIO {what}" if isinstance(what, int) else what, arrow if what in marked else " "

    rows = []
    for odd in range(1, len(HEADER), 2):
        (left, before), (right, after) = label(odd, ">"), label(odd + 1, "<")
        rows.append(f"{left:>7} {before}[{odd:2}][{odd + 1:2}]{after} {right}")
    return "\n".join(rows)


def spi_buses(board: Board) -> dict[int, SpiBus]:
    """Return the SPI buses that reach this board's header, by number."""
    return _FIRST_BUSES | _LATER_BUSES.get(board.generation, {}) if board.generation else {}


def pin_users(board: Board) -> dict[int, str]:
    """Return the GPIOs that a bus which is switched on has, each with the bus's name."""
    return {gpio: name for name, gpios in _buses_in_use(board) for gpio in gpios}


def _buses_in_use(board: Board) -> Iterator[tuple[str, tuple[int, ...]]]:
    for number, bus in spi_buses(board).items():
        selects = [g for at, g in enumerate(bus.selects) if _exists(f"/dev/spidev{number}.{at}")]
        if selects:
            yield f"SPI bus {number}", (bus.data, *bus.others, *selects)
    pi_5 = board.generation == 5
    for number in _I2C_PINS if pi_5 else (1,):
        if _exists(f"/dev/i2c-{number}", f"/sys/bus/i2c/devices/i2c-{number}"):
            yield f"I2C bus {number}", _I2C_PINS[number]
    # On a Pi 5, serial0 is the debug connector; before it, ttyAMA0 may be the Bluetooth chip.
    ports = {f"ttyAMA{n}": pins for n, pins in _SERIAL_PINS.items()}
    for name, pins in (ports if pi_5 else {"serial0": _SERIAL_PINS[0]}).items():
        if _exists(f"/dev/{name}"):
            yield f"the serial port {name}", pins


def _exists(*paths: str) -> bool:
    return any(Path(path).exists() for path in paths)
