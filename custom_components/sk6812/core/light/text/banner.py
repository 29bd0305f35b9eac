"""A line of text on a surface: in the middle if it fits, else scrolling from right to left."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Planes
from ...interface.state import AUTO_PALETTE
from ..effects import Surface
from ..palettes import PaletteChoice, palette_of
from .font import LARGE, SMALL, Ink

MAX_CHARACTERS = 500
MIN_ROWS = SMALL.rows

_DOTS_A_SECOND = 12
# Letters grow only while this many of their dots, about five letters, are in view.
_FEWEST_DOTS = 24


@dataclass(frozen=True, eq=False)
class _Banner:
    """Text as it is set for a surface of some width."""

    framed: Ink  # With a blank border, on which every pixel outside the text falls.
    scale: int  # Pixels to a dot of the font, each way.
    room: int  # The surface's width.

    @property
    def width(self) -> int:
        return (len(self.framed[0]) - 2) * self.scale

    @property
    def fits(self) -> bool:
        return self.width <= self.room

    @property
    def lap(self) -> int:
        """How far it scrolls from entering until it has left, and enters again."""
        return self.width + self.room

    def left(self, time: float) -> float:
        """Return the column at which the text begins."""
        if self.fits:
            return (self.room - self.width) // 2
        return self.room - time * _DOTS_A_SECOND * self.scale % self.lap


@lru_cache(maxsize=256)
def _banner(text: str, width: int, height: int) -> _Banner:
    """Set text at the surface's usual size, or smaller if it can then stand still."""
    sizes = [(SMALL, 1)]
    if height >= LARGE.rows:
        usual = max(min(height // LARGE.rows, width // _FEWEST_DOTS), 1)
        sizes = [(LARGE, scale) for scale in range(usual, 0, -1)] + sizes
    banners = [_Banner(np.pad(font.write(text), 1), scale, width) for font, scale in sizes]
    return next((banner for banner in banners if banner.fits), banners[0])


def still(text: str, surface: Surface) -> bool:
    """Say whether the text fits, and so does not move."""
    return _banner(text, surface.width, surface.height).fits


def carried(old: str, new: str, surface: Surface, time: float) -> float:
    """Return the time at which `new` begins in the column where `old` does at `time`."""
    before, after = (_banner(text, surface.width, surface.height) for text in (old, new))
    scrolled = surface.width - before.left(time)
    # A shorter text may have left already, and is then due to enter.
    return scrolled / (_DOTS_A_SECOND * after.scale) if scrolled < after.lap else 0.0


def render(
    text: str,
    surface: Surface,
    time: float,
    intensity: float,
    color: tuple[float, ...],
    palette: PaletteChoice,
) -> Planes:
    """Return levels as an effect does. A palette lies across the text in view."""
    banner = _banner(text, surface.width, surface.height)
    rows, columns = banner.framed.shape
    x = surface.x - round(banner.left(time))
    y = surface.y - (surface.height - (rows - 2) * banner.scale) // 2
    ink: Ink = banner.framed[
        (y // banner.scale + 1).clip(0, rows - 1), (x // banner.scale + 1).clip(0, columns - 1)
    ]
    if palette == AUTO_PALETTE:
        return np.array(color, np.float32)[:, None] * ink
    place = x / max(banner.width - 1, 1) if banner.fits else surface.x / max(surface.width - 1, 1)
    # Past its end the palette runs back, so that repeats have no seam.
    shade = 1 - np.abs(place * 4 ** (2 * intensity - 1) % 2 - 1)
    return palette_of(palette).along(shade) * ink
