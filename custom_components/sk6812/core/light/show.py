"""What the lights show from now on, as a function of time."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Planes
from .effects import EFFECTS
from .fade import Fade, Motion
from .gamut import Gamut

# The driver keeps every lit pixel lit, so an effect's tail has to end somewhere.
_FAINTEST = 0.5 / 255


class EffectClock(NamedTuple):
    """Effect time, which runs at the chosen speed and does not jump when that changes."""

    since: float
    reading: float
    rate: float

    def at(self, now: float) -> float:
        """Return the reading at this time."""
        return self.reading + (now - self.since) * self.rate


class Blink(NamedTuple):
    """A colour that alternates with black once a second."""

    levels: Planes
    start: float
    end: float


@dataclass(frozen=True)
class Show:
    """Never changes, so the output thread draws it without a lock while commands make the next."""

    pixels: int
    gamut: Gamut
    places: Mapping[str, slice]  # Later ones lie over earlier ones.
    fades: Mapping[str, Fade]
    blinks: Mapping[str, Blink]
    clock: EffectClock

    def draw(self, now: float) -> Planes:
        """Return the strip's levels, from 0 to 1."""
        levels = np.empty((self.gamut.colors, self.pixels), np.float32)
        draw_motion = self.motions(now)
        for key, place in self.places.items():
            blink = self.blinks.get(key)
            if blink and now < blink.end:
                levels[:, place] = blink.levels if (now - blink.start) % 1 < 0.5 else 0
            else:
                levels[:, place] = self.fades[key].at(now).draw(draw_motion)
        return levels

    def moving(self, now: float) -> bool:
        """Say whether the next frame may differ from this one."""
        fades, time = self.fades.values(), self.clock.at(now)
        return (
            any(now < fade.end for fade in fades)
            or any(now < blink.end for blink in self.blinks.values())
            or not all(
                EFFECTS[motion.effect].still(time - motion.began, motion.intensity)
                for fade in fades
                for motion, _, _ in fade.target.layers
            )
        )

    def motions(self, now: float) -> Callable[[Motion], Planes]:
        """Return a function that draws motions at this time, each one once."""
        drawn: dict[Motion, Planes] = {}

        def draw(motion: Motion) -> Planes:
            if motion not in drawn:
                time = max(self.clock.at(now) - motion.began, 0)
                rgb = EFFECTS[motion.effect].render(
                    motion.pixels, time, motion.intensity, motion.color, motion.palette
                )
                levels = self.gamut.native(rgb * (rgb >= _FAINTEST))
                drawn[motion] = levels[:, ::-1] if motion.reverse else levels
            return drawn[motion]

        return draw
