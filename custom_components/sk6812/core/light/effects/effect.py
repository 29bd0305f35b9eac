"""What an effect is, and how its pattern gets its colours."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Planes
from ...interface.state import AUTO_PALETTE
from ..palettes import PaletteChoice, palette_of
from .shapes import Row, clamp
from .surface import Heading, Surface
from .view import View


class Pattern(NamedTuple):
    """One frame before it has colours. Each row holds a value a pixel."""

    shade: Row  # The place in the palette, 0 to 1.
    level: Row  # The brightness before gamma, 0 to 1. Values outside count as the nearest end.


def mixed(shades: Row, levels: Row) -> Pattern:
    """Add up layers, a row each; where they overlap, the brighter has more say in the shade."""
    level = levels.sum(axis=0)
    return Pattern((shades * levels).sum(axis=0) / (level + 1e-6), level)


def _never(_time: float, _intensity: float) -> bool:
    return False


@dataclass(frozen=True)
class Effect:
    """A moving pattern, and the palette that it takes unless told otherwise."""

    draw: Callable[[View, float, float], Pattern]  # Of the pixels, time and intensity.
    palette: str | None = None  # None follows the light's colour.
    heading: Heading = Heading.LENGTHWISE
    cyclic: bool = False  # Shades go round and round the palette.
    still: Callable[[float, float], bool] = _never  # Of time and intensity: it moves no more.

    @property
    def uses_color(self) -> bool:
        """Whether the effect shows the light's colour while the palette is automatic."""
        return self.palette is None

    def render(
        self,
        surface: Surface,
        time: float,
        intensity: float,
        color: tuple[float, ...],
        palette: PaletteChoice,
    ) -> Planes:
        """Return levels in 0..1 before gamma, `time` seconds after the start.

        There is a row for each level of `color` where that shows, else red, green and blue.
        """
        shade, level = self.draw(surface.view(self.heading), time, intensity)
        choice = self.palette if palette == AUTO_PALETTE else palette
        if choice is None:
            colors = np.array(color, np.float32)[:, None]
        elif self.cyclic:
            colors = palette_of(choice).around(shade)
        else:
            colors = palette_of(choice).along(shade)
        return colors * clamp(level)
