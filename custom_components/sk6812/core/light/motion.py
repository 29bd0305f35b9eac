"""An effect or a text that is running."""

from typing import NamedTuple

import numpy as np

from ..arrays import FULL
from ..interface.state import WRITTEN
from . import text as writing
from .dimming import Curve, Glow, effect_curve
from .effects import EFFECTS, Surface
from .gamut import Gamut
from .palettes import PaletteChoice


class Clock(NamedTuple):
    """The time since an effect began, which runs at the chosen speed."""

    since: float
    reading: float
    rate: float

    @classmethod
    def set(cls, now: float, reading: float, speed: int) -> "Clock":
        """Return a clock that has this reading now."""
        return cls(now, reading, 10 ** (speed / 50 - 1))

    def at(self, now: float) -> float:
        """Return the reading at this time."""
        return max(self.reading + (now - self.since) * self.rate, 0)


class Motion(NamedTuple):
    """All that decides an effect's pixels. Lights whose motions are equal draw it once."""

    effect: str
    text: str
    intensity: float
    color: tuple[float, ...]
    palette: PaletteChoice
    clock: Clock
    surface: Surface
    gamut: Gamut

    @property
    def curve(self) -> Curve:
        """As a `Glow` has it."""
        return effect_curve(self.gamut.gamma)

    @property
    def peak(self) -> float:
        """As a `Glow` has it."""
        return FULL

    def draw(self, now: float) -> Glow:
        """Return the frame at this time."""
        given = self.surface, self.clock.at(now), self.intensity, self.color, self.palette
        if self.effect == WRITTEN:
            levels = writing.render(self.text, *given)
        else:
            levels = EFFECTS[self.effect].render(*given)
        named = isinstance(self.palette, str)
        top = max(self.color) if named else float(np.max(self.palette)) / 255
        return Glow.moving(self.gamut.light(levels), self.gamut.gamma, top)

    def still(self, now: float) -> bool:
        """Say whether it moves no more."""
        if self.effect == WRITTEN:
            return writing.still(self.text, self.surface)
        return EFFECTS[self.effect].still(self.clock.at(now), self.intensity)
