"""The runs of colour that effects paint with."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..arrays import Planes

PaletteChoice: TypeAlias = str | tuple[tuple[int, ...], ...]
"""A palette's name, or the user's own colours as red, green and blue from 0 to 255."""

# Enough that neighbouring entries differ by under one 8-bit level along a palette's ramp.
_STEPS = 2048


@dataclass(frozen=True)
class Palette:
    """Evenly spaced colours, as 0xRRGGBB before gamma."""

    stops: tuple[int, ...]

    def along(self, shade: NDArray[np.floating[Any]]) -> Planes:
        """Return the colours from the first, at 0 or less, to the last, at 1 or more."""
        return self._ramp.take((shade * _STEPS).astype(np.intp), axis=1, mode="clip")

    def around(self, turns: NDArray[np.floating[Any]]) -> Planes:
        """Return the colours on a ring with no seam, for turns from 0 up."""
        return self._ring.take((turns * _STEPS).astype(np.intp) & (_STEPS - 1), axis=1)

    @cached_property
    def _ramp(self) -> Planes:
        return _blend(self.stops)

    @cached_property
    def _ring(self) -> Planes:
        closed = self.stops[0] == self.stops[-1]
        return _blend(self.stops if closed else self.stops + self.stops[-2::-1])


def _blend(stops: tuple[int, ...]) -> Planes:
    """Return a look-up table that runs through the stops."""
    places = np.linspace(0, len(stops) - 1, _STEPS)
    channels = [[(stop >> shift & 255) / 255 for stop in stops] for shift in (16, 8, 0)]
    rows = [np.interp(places, range(len(stops)), channel) for channel in channels]
    return np.array(rows, np.float32)


# All are bright, and run from deep to pale where they can: darkness is the effect's business, so
# any palette suits any effect.
PALETTES: dict[str, Palette] = {
    "aurora": Palette((0x9628FF, 0x2878F0, 0x00DCA0, 0x14FF5A, 0x96FF78)),
    "autumn": Palette((0xC81E14, 0xF05A0A, 0xFF9614, 0xE6BE28, 0xA0B428)),
    "candle": Palette((0xFF5A05, 0xFF8219, 0xFFA032, 0xFFBE64)),
    "dawn": Palette((0xFF1400, 0xFF4B0A, 0xFF8C28, 0xFFC36E, 0xFFEBCD)),
    "dusk": Palette((0x4628DC, 0xA028C8, 0xFF3264, 0xFF6E28, 0xFFC878)),
    "festive": Palette((0xFF0A0A, 0xFFAA1E, 0x0AE632, 0x1E5AFF, 0xFF28B4, 0xFF0A0A)),
    "fire": Palette((0xFF0A00, 0xFF4100, 0xFF8200, 0xFFB919, 0xFFE182)),
    "forest": Palette((0x00A046, 0x28D228, 0x96F014, 0xE6FF46)),
    "ice": Palette((0x2850FF, 0x5A9BFF, 0xAADCFF, 0xF5FAFF)),
    "iris": Palette((0x1478FF, 0xFF3290)),
    "lava": Palette((0xB40050, 0xF00A1E, 0xFF3C00, 0xFF8C0A)),
    "neon": Palette((0x00E6FF, 0x3C46FF, 0xBE14FF, 0xFF148C, 0xFF8228)),
    "ocean": Palette((0x0528DC, 0x0069F0, 0x00B4DC, 0x28EBD2, 0xD2FFFA)),
    "pastel": Palette((0xFF9BAF, 0xFFD791, 0xA5FFB4, 0x96D2FF, 0xD2A0FF, 0xFF9BAF)),
    "rainbow": Palette((0xFF0000, 0xFFE600, 0x00FF00, 0x00E6FF, 0x0000FF, 0xFF00E6, 0xFF0000)),
    "rose": Palette((0xE60A3C, 0xFF3778, 0xFF82A0, 0xFFCDC3)),
    "sky": Palette((0x2878FF, 0x64AAFF, 0xD2E1FF, 0xFFF5E1)),
}


@lru_cache(maxsize=128)
def palette_of(choice: PaletteChoice) -> Palette:
    """Return the palette of this name, or one that runs through these colours."""
    if isinstance(choice, str):
        return PALETTES[choice]
    return Palette(tuple(red << 16 | green << 8 | blue for red, green, blue in choice))
