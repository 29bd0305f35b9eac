"""The picture's pixels: where each one stands, and which LED shows it."""

from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Indices: TypeAlias = NDArray[np.intp]

MAX_LEDS = 24 * 5000
MAX_CELLS = 1024 * 1024
"""Of a map's grid, gaps included. Models traced from a photograph are mostly gaps."""


@dataclass(frozen=True, eq=False)
class Layout:
    """A picture whose pixels count in reading order from the top left, leaving out its gaps."""

    leds: int
    """The count on the wire, dark ones included."""
    width: int
    height: int
    wire: Indices
    """The LED of each pixel."""
    x: Indices
    y: Indices

    def __post_init__(self) -> None:
        for array in (self.wire, self.x, self.y):
            array.flags.writeable = False

    @classmethod
    def placed(cls, leds: int, width: int, height: int, lit: Indices, cells: Indices) -> Self:
        """Return the layout in which each LED of `lit` stands in its cell, y * width + x."""
        order = np.argsort(cells)
        y, x = np.divmod(cells[order], width)
        return cls(leds, width, height, lit[order], x, y)

    @classmethod
    def line(cls, leds: int) -> Self:
        """Return the layout of a plain strip."""
        return cls.placed(leds, leds, 1, np.arange(leds), np.arange(leds))

    @property
    def pixels(self) -> int:
        """The count in the picture."""
        return len(self.wire)

    @property
    def cells(self) -> Indices:
        """The cell of each pixel, y * width + x, rising."""
        return self.y * self.width + self.x

    @property
    def is_matrix(self) -> bool:
        """Whether the picture is more than one unbroken row."""
        return self.height > 1 or self.width != self.pixels

    def rectangle(self, x: int, y: int, width: int, height: int) -> Indices:
        """Return the pixels inside a rectangle, in reading order."""
        across = (x <= self.x) & (self.x < x + width)
        return np.flatnonzero(across & (y <= self.y) & (self.y < y + height))
