"""Where the pixels that an effect draws on lie."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from .view import CACHED_VIEWS, View


class Heading(Enum):
    """The way that an effect runs over a matrix. On a strip all lead away from the first pixel."""

    UP = auto()
    RIGHT = auto()
    LENGTHWISE = auto()  # Up where the surface is taller than wide, else right.


@dataclass(frozen=True, eq=False)
class Surface:
    """Pixels in any order on a grid that they need not fill, with row 0 at the top.

    It keeps what effects work out from its shape, so make one and use it for every frame.
    """

    width: int
    height: int
    x: NDArray[np.intp]
    y: NDArray[np.intp]

    @staticmethod
    @lru_cache(CACHED_VIEWS)
    def grid(width: int, height: int) -> "Surface":
        """Return a full matrix in reading order, the same one each time."""
        y, x = np.divmod(np.arange(width * height), width)
        return Surface(width, height, x, y)

    @staticmethod
    def line(pixels: int) -> "Surface":
        """Return a plain strip, the same one each time."""
        return Surface.grid(pixels, 1)

    @property
    def pixels(self) -> int:
        """How many pixels there are."""
        return len(self.x)

    def view(self, heading: Heading) -> View:
        """Return the pixels as an effect that runs this way sees them."""
        return self._views[heading]

    @cached_property
    def _views(self) -> dict[Heading, View]:
        # Lengths count neighbours, not cells: on a sparse map a small shape would fall between
        # pixels, and the cost would follow the grid.
        spacing = self._spacing()
        width, height = self.width / spacing, self.height / spacing
        across = (self.x.astype(np.float32) + 0.5) / spacing
        up = (self.height - 0.5 - self.y.astype(np.float32)) / spacing
        right, upward = View(across, up, width, height), View(up, across, height, width)
        lengthwise = upward if height > width else right
        if lengthwise.breadth < 2:
            line = View(lengthwise.along, lengthwise.even(0.5), lengthwise.length, 1)
            return dict.fromkeys(Heading, line)
        return {Heading.UP: upward, Heading.RIGHT: right, Heading.LENGTHWISE: lengthwise}

    def _spacing(self) -> int:
        """Return about how many cells lie from one pixel to the next."""
        spread_out = math.sqrt(self.width * self.height / self.pixels)
        in_line = max(self.width, self.height) / self.pixels
        return max(round(spread_out), round(in_line), 1)
