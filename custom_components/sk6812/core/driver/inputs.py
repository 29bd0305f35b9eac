"""Decides what has the strip: a test pattern, a program's frame, live DMX, or the lights."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bytes, Planes
from ..color.correction import Correction
from ..dmx import LiveFrame
from ..light.show import Show
from .output_thread import Picture

_SETTLE_S = 0.25  # A 16-bit stream counts as a fade, and is dithered, this long after a change.


class Override(NamedTuple):
    """Levels that lie over everything else until a given time."""

    levels: Bytes | Planes
    until: float
    pattern: str | None = None


class Inputs:
    """Holds each input's newest offer. They are immutable, so drawing takes no lock."""

    def __init__(self, correction: Correction, show: Show, live_gamma: float | None) -> None:
        self._correction = correction
        self._live_gamma = live_gamma
        self.show = show
        self.override: Override | None = None
        self.stream: LiveFrame | None = None
        self.stream_changed = 0.0
        self.live_allowed = True

    @property
    def live(self) -> LiveFrame | None:
        """The DMX frame that has control, if one does."""
        return self.stream if self.live_allowed else None

    def draw(self, now: float) -> Picture:
        """Return the picture at this time."""
        override, live, show = self.override, self.live, self.show
        if override:
            return Picture(self._correction.light(override.levels), lasts_s=override.until - now)
        if live is None:
            return Picture(self._correction.light(show.draw(now)), show.moving(now))
        light = self._correction.light(live.levels(), self._live_gamma)
        moving = live.fine and now < self.stream_changed + _SETTLE_S
        if (driven := live.driven) is None:
            return Picture(light, moving)
        beneath = self._correction.light(show.draw(now))
        return Picture(np.where(driven, light, beneath), moving or show.moving(now))
