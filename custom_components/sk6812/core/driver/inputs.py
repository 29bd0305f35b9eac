"""Decides what has the strip: a desk's identify, a pattern or a frame, live DMX, or the lights."""

import threading
from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from ..arrays import Bytes, Planes
from ..color.correction import Correction
from ..dmx import LiveFrame
from ..light.controls import Controls
from ..light.patterns import pattern
from ..settings.strip import StripConfig
from .cue_player import CuePlayer
from .output_thread import Picture

_SETTLE_S = 0.25  # A 16-bit stream counts as a fade, and is dithered, this long after a change.
_BLINK_S = 0.25  # Lit, and dark, while identifying.


class _Override(NamedTuple):
    """Levels that lie over the lights and DMX until a given time."""

    levels: Bytes | Planes
    until: float
    pattern: str | None = None


class Inputs:
    """Holds each input's newest offer. They are immutable, so drawing takes no lock."""

    def __init__(
        self,
        config: StripConfig,
        correction: Correction,
        controls: Controls,
        live_allowed: bool,
        on_change: Callable[[], None],
    ) -> None:
        self._correction = correction
        self._controls = controls
        self._on_change = on_change
        self._lock = threading.Lock()
        self._override: _Override | None = None
        self._stream: LiveFrame | None = None
        self._stream_changed = 0.0
        self._player: CuePlayer | None = None
        self._identify: Picture | None = None
        self.live_allowed = live_allowed
        self.configure(config)

    def configure(self, config: StripConfig) -> None:
        """Follow settings whose picture is the same."""
        self._config = config
        self._live_gamma = config.dmx.gamma if config.dmx else None

    @property
    def live(self) -> LiveFrame | None:
        """The DMX frame that has control, if one does."""
        return self._stream if self.live_allowed else None

    @property
    def pattern(self) -> str | None:
        """The test pattern that is up."""
        override = self._override
        return override.pattern if override else None

    @property
    def identifying(self) -> bool:
        """Whether the strip blinks to be found."""
        return self._identify is not None

    def identify(self, on: bool) -> None:
        """Blink over everything else, or stop."""
        self._identify = self._picture(self._pattern("white")) if on else None

    def show_frame(self, levels: Bytes | Planes) -> None:
        """Lay a program's frame over the lights and DMX."""
        with self._lock:
            self._override = _Override(levels, inf)

    def show_pattern(self, name: str | None, until: float) -> None:
        """Lay a test pattern over the lights and DMX, or end it."""
        with self._lock:
            self._override = _Override(self._pattern(name), until, name) if name else None
            self._identify = None

    def allow_live(self, allowed: bool) -> None:
        """Let DMX take the strip, or ignore it."""
        self.live_allowed = allowed
        self.take_back()

    def take_back(self) -> None:
        """Give whoever works the light the strip back from a pattern or a desk that has gone."""
        with self._lock:
            self._override = self._identify = None
            if self._stream and self._stream.held:
                self._stream = None

    def receive(self, frame: LiveFrame | None, now: float) -> None:
        """Take the stream's newest frame, or None when there is no stream."""
        with self._lock:
            old = self._stream
            # A look is held only if it was being shown.
            if frame and frame.held and not (old and self.live_allowed):
                frame = None
            self._stream, self._stream_changed = frame, now
        if self.live_allowed and (old and old.held) != (frame and frame.held):
            self._on_change()

    def draw(self, now: float) -> Picture:
        """Return the picture at this time."""
        identify, override, live = self._identify, self._unexpired(now), self.live
        show = self._controls.lights.show
        if identify:
            blinks, since = divmod(now, _BLINK_S)
            light = identify.light * np.float32(blinks % 2)
            return identify._replace(light=light, lasts_s=_BLINK_S - since)
        if override:
            return self._picture(override.levels)._replace(lasts_s=override.until - now)
        if live is None:
            self._player = None
            return Picture(show.draw(now), show.moving(now))
        if (cues := live.cues()) is None:
            top, driven = self._picture(live.levels(), self._live_gamma), live.driven
            if live.fine and now < self._stream_changed + _SETTLE_S:
                top = top._replace(moving=True)
        else:
            player = self._player = self._player or CuePlayer(self._config, self._correction, now)
            top, driven = Picture(*player.draw(cues, self._controls.presets, now)), player.driven
        if driven is None:
            return top
        light = np.where(driven, top.light, show.draw(now))
        return Picture(light, top.moving or (show.moving(now) and not driven.all()))

    def _unexpired(self, now: float) -> _Override | None:
        override = self._override
        if override and now >= override.until:
            with self._lock:
                if self._override is override:
                    self._override = None
            self._on_change()
        return self._override

    def _picture(self, levels: Bytes | Planes, gamma: float | None = None) -> Picture:
        return Picture(self._correction.light(levels, gamma), fine=levels.dtype != np.uint8)

    def _pattern(self, name: str) -> Bytes:
        return pattern(name, self._config.picture, self._config.colors)
