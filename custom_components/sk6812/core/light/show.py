"""What the lights show from now on, as a function of time."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import FULL, Planes
from ..interface.commands import REST
from .dimming import Glow
from .fade import Fade, Mix, progress
from .motion import Motion
from .parts import Parts


class Blink(NamedTuple):
    """Light that alternates with black once a second."""

    light: Planes
    start: float
    end: float


class Ramp(NamedTuple):
    """A number on its way."""

    source: float
    target: float
    start: float
    end: float

    def at(self, now: float) -> float:
        """Return it at this time."""
        done = progress(now, self.start, self.end)
        return self.source * (1 - done) + self.target * done


@dataclass(frozen=True)
class Show:
    """Never changes, so the output thread draws it without a lock while commands make the next."""

    parts: Parts
    colors: int
    fades: Mapping[str, Fade]
    master: Ramp
    blinks: Mapping[str, Blink] = field(default_factory=dict)

    def draw(self, now: float) -> Planes:
        """Return the picture's light, from 0 to FULL."""
        light = np.empty((self.colors, self.parts.pixels), np.float32)
        master = self.master.at(now)
        frames: dict[Motion, Glow] = {}
        for key, fade in self.fades.items():
            place = slice(None) if key == REST else self.parts.places[key]
            blink = self.blinks.get(key)
            if blink and now < blink.end:
                light[:, place] = blink.light if (now - blink.start) % 1 < 0.5 else 0
            else:
                level, layers = fade.at(now)
                light[:, place] = self.draw_part(key, Mix(level * master, layers), now, frames)
        return np.minimum(light, FULL, out=light)

    def draw_part(self, key: str, mix: Mix, now: float, frames: dict[Motion, Glow]) -> Planes:
        """Return the light of a mix on one part. `frames` keeps the effects already drawn."""
        light: Planes = np.zeros((self.colors, 1), np.float32)
        for layer, weight in mix.layers.items() if mix.level else ():
            if isinstance(layer, Glow):
                light = light + layer.at(mix.level, weight)
                continue
            frame = frames.get(layer) or frames.setdefault(layer, layer.draw(now))
            across = key != REST and layer.surface is self.parts.whole
            light = light + frame.at(mix.level, weight, self.parts.places[key] if across else None)
        return light

    def moving(self, now: float) -> bool:
        """Say whether the next frame may differ from this one."""
        if now < self.master.end or any(now < blink.end for blink in self.blinks.values()):
            return True
        return self.master.target > 0 and any(
            now < fade.end
            or any(isinstance(it, Motion) and not it.still(now) for it in fade.target.layers)
            for fade in self.fades.values()
        )
