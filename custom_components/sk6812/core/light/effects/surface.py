"""Where the pixels that an effect draws on lie."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .shapes import CACHED_LENGTHS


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
    @lru_cache(CACHED_LENGTHS)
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
