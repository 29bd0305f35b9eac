"""A strip folded into rows or columns, in one piece or in panels."""

from typing import NamedTuple

import numpy as np

from ..errors import ConfigError
from .picture import Indices, Layout

CORNERS = ("top-left", "top-right", "bottom-left", "bottom-right")


class Wiring(NamedTuple):
    """How the wire runs through one panel."""

    start: str
    vertical: bool
    serpentine: bool

    def trace(self, steps: Indices, width: int, height: int) -> tuple[Indices, Indices]:
        """Return the x and y that lie so many steps along the wire."""
        length = height if self.vertical else width
        run, along = np.divmod(steps, length)
        if self.serpentine:
            along = np.where(run % 2, length - 1 - along, along)
        x, y = (run, along) if self.vertical else (along, run)
        return (
            width - 1 - x if self.start.endswith("right") else x,
            height - 1 - y if self.start.startswith("bottom") else y,
        )


def fold(
    leds: int, lit: Indices, wiring: Wiring, width: int | None, panel: tuple[int, int] | None
) -> Layout:
    """Lay the LEDs of `lit` into a grid. With no width, they or their panels form one row."""
    count = len(lit)
    if panel:
        across = _panels_across(count, width, *panel)
    else:
        across, panel = 1, _one_piece(count, width or count, wiring.vertical)
    wide, high = panel
    number, steps = np.divmod(np.arange(count), wide * high)
    x, y = wiring.trace(steps, wide, high)
    row, column = np.divmod(number, across)
    width = across * wide
    cells = (row * high + y) * width + column * wide + x
    return Layout.placed(leds, width, (int(row[-1]) + 1) * high, lit, cells)


def _one_piece(count: int, width: int, vertical: bool) -> tuple[int, int]:
    """Return the size of a matrix whose last row or column may be short."""
    if width > count:
        raise ConfigError(
            f"width {width} is more than the {count} LEDs of the picture. Lower it, or set pixels "
            "to the count of the whole matrix.",
            "width",
        )
    height = -(-count // width)
    if vertical and count <= (width - 1) * height:
        raise ConfigError(
            f"width {width} does not fit: {count} LEDs make no {width} columns of one height. "
            f"Correct width or pixels; columns of {height} take {width * height} LEDs.",
            "width",
        )
    return width, height


def _panels_across(count: int, width: int | None, wide: int, high: int) -> int:
    panels, spare = divmod(count, wide * high)
    if spare:
        raise ConfigError(
            f"panel {wide} x {high} has {wide * high} LEDs, and the picture's {count} are not a "
            "whole number of panels. Correct panel or pixels, or skip the spare LEDs.",
            "panel",
        )
    across, spare = divmod(width or panels * wide, wide)
    if spare or across > panels:
        raise ConfigError(
            f"width {width} is not a row of these panels. Use a multiple of {wide}, "
            f"up to {panels * wide}.",
            "width",
        )
    return across
