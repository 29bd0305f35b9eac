"""One strip on this machine: its inputs, its output thread and its state."""

import threading
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from math import inf
from time import monotonic
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .arrays import Bytes, Planes
from .color.correction import Correction
from .commands import REST, AllowLive, Command, Flash, LightCommand, Pattern, Tune
from .config import StripConfig
from .dmx import Listener, LiveFrame, patch_table
from .errors import ConfigError
from .kinds import quote
from .light.engine import EFFECT_NAMES, PALETTE_NAMES, Lights
from .light.patterns import pattern
from .output import check
from .pump import Picture, Pump
from .saved import Saved
from .stage import Override, Stage
from .state import StripInfo, StripState, overall


def _describe(config: StripConfig) -> StripInfo:
    return StripInfo(
        id=config.key,
        name=config.name,
        chip=config.chip,
        pixels=config.pixels,
        order=config.part.order,
        output=config.output,
        volts=float(config.part.volts),
        max_current_ma=config.max_current_ma,
        segments=tuple(replace(segment, id=segment.key) for segment in config.segment),
        effects=EFFECT_NAMES,
        palettes=PALETTE_NAMES,
        protocols=config.dmx.protocols if config.dmx else (),
        patch=patch_table(config) if config.dmx else (),
    )


def _wake_lights(config: StripConfig, correction: Correction, saved: Saved, resume: bool) -> Lights:
    looks = {REST: overall(saved.looks), **saved.looks}
    if config.power_on != "restore" and not resume:
        looks = {key: replace(look, on=config.power_on == "on") for key, look in looks.items()}
    canvas = np.zeros((config.colors, config.pixels), np.float32)
    kept = saved.canvas[:, : config.pixels]
    canvas[:, : kept.shape[1]] = correction.native(kept)
    return Lights(
        config, correction, looks=looks, tuning=saved.tuning, canvas=canvas, now=monotonic()
    )


class Driver:
    """Drives a strip from when it is built until it is closed. Only those two steps block.

    `saved` is what `saved()` gave earlier. With `resume` the lights come back as they were,
    whatever `power_on` says. `on_change` is called, from any thread, when `state` has changed.
    """

    def __init__(
        self,
        config: StripConfig,
        saved: Mapping[str, Any] | None = None,
        *,
        resume: bool = False,
        on_change: Callable[[], None] = lambda: None,
    ) -> None:
        memory = Saved() if saved is None else Saved.load(saved)
        self.config = config
        self.info = _describe(config)
        self._on_change = on_change
        self._lock = threading.Lock()
        self._correction = Correction(config)
        self._lights = _wake_lights(config, self._correction, memory, resume)
        live_gamma = config.dmx.gamma if config.dmx else None
        self._stage = Stage(self._correction, self._lights.show, live_gamma)
        self._stage.live_allowed = memory.live_allowed
        self.findings = check(config)
        self.dmx: Listener | None = None
        with ExitStack() as undo:
            self._pump = Pump(config, self._draw, self._output_changed, self._idle)
            undo.callback(self._pump.close)
            self._pump.energy_wh = memory.energy_wh
            self._pump.start()
            if config.dmx:
                self.dmx = undo.enter_context(closing(Listener(config, self._receive, on_change)))
            self._open = undo.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop listening, darken the strip and release its output."""
        self._open.close()

    def send(self, command: Command) -> None:
        """Carry out a command, or raise ConfigError and change nothing."""
        stage, now = self._stage, monotonic()
        with self._lock:
            match command:
                case LightCommand() | Tune():
                    self._lights.apply(command, now)
                    stage.show = self._lights.show
                case AllowLive():
                    stage.live_allowed = command.allowed
                case Pattern(name=str(name)):
                    levels = pattern(name, self.config.pixels, self.config.colors)
                    stage.override = Override(levels, now + command.seconds, name)
                case Pattern():
                    stage.override = None
                case _:
                    raise ConfigError(f"{quote(command)} is no command. Send one such as Set().")
            # Whoever works the light takes it back from a pattern or a desk that has gone.
            if isinstance(command, LightCommand | AllowLive) and not isinstance(command, Flash):
                stage.override = None
                if stage.stream and stage.stream.held:
                    stage.stream = None
        self._wake()
        self._on_change()

    def show(self, pixels: Bytes | Planes) -> None:
        """Show a frame until the next frame or light command.

        It has a row a pixel, RGB or RGBW, as uint8 or as floats from 0 to 1.
        """
        count = self.config.pixels
        array: NDArray[Any] = np.asarray(pixels)
        if array.shape not in ((count, 3), (count, 4)) or not (
            array.dtype == np.uint8 or array.dtype.kind == "f"
        ):
            raise ConfigError(
                f"a frame must be uint8 or float, of shape ({count}, 3) or ({count}, 4), "
                f"not {array.dtype} of shape {array.shape}."
            )
        levels = array.T.copy()
        if levels.dtype != np.uint8:
            levels = np.nan_to_num(levels).clip(0, 1).astype(np.float32)
        self._stage.override = Override(levels, inf)
        self._wake()

    @property
    def state(self) -> StripState:
        """The strip as it is now."""
        pump, dmx = self._pump, self.dmx
        live, override = self._stage.live, self._stage.override
        with self._lock:
            looks = dict(self._lights.looks)
        return StripState(
            error=pump.error,
            looks=looks,
            tuning=self._lights.tuning,
            pattern=override.pattern if override else None,
            live_allowed=self._stage.live_allowed,
            live=live is not None and not live.held,
            holding=live is not None and live.held,
            sources=dmx.sources() if dmx else (),
            drops=dmx.drops() if dmx else {},
            current_ma=round(pump.current_ma, 1),
            limited=pump.limited,
            energy_wh=pump.energy_wh,
            frame_rate=round(pump.frame_rate, 1),
            findings=self.findings + (dmx.findings() if dmx else ()),
        )

    def preview(self) -> bytes:
        """Return what the LEDs show, as three bytes of screen RGB a pixel."""
        return self._correction.screen(self._pump.shown())

    def saved(self) -> dict[str, Any]:
        """Return what to store, as data fit for JSON, for the strip to come back as it is."""
        with self._lock:
            return Saved(
                looks=self._lights.looks,
                tuning=self._lights.tuning,
                canvas=self._lights.canvas,
                live_allowed=self._stage.live_allowed,
                energy_wh=self._pump.energy_wh,
            ).dump()

    def _wake(self) -> None:
        self._pump.wake()
        if self.dmx:
            self.dmx.recall()

    def _idle(self, until: float) -> None:
        if self.dmx and self._stage.live:
            self.dmx.stand_in(until, self._pump.woken)

    def _draw(self) -> Picture:
        stage, now = self._stage, monotonic()
        override = stage.override
        if override and now >= override.until:
            with self._lock:
                if stage.override is override:
                    stage.override = None
            self._on_change()
        return stage.draw(now)

    def _receive(self, frame: LiveFrame | None) -> None:
        stage = self._stage
        with self._lock:
            old = stage.stream
            # A look is held only if it was being shown.
            if frame and frame.held and not (old and stage.live_allowed):
                frame = None
            stage.stream, stage.stream_changed = frame, monotonic()
        if stage.live_allowed:
            self._wake()
            if (old and old.held) != (frame and frame.held):
                self._on_change()

    def _output_changed(self) -> None:
        self.findings = check(self.config)
        self._on_change()
