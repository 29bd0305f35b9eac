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

from ..arrays import Bytes, Planes
from ..color.correction import Correction
from ..dmx import Listener, LiveFrame, patch_table
from ..errors import ConfigError
from ..interface.commands import REST, AllowLive, Command, Flash, LightCommand, Pattern, Tune
from ..interface.state import StripInfo, StripState, overall
from ..light.engine import EFFECT_NAMES, PALETTE_NAMES, Lights
from ..light.patterns import pattern
from ..output import check
from ..settings.strip import StripConfig
from ..settings.values import quote
from .inputs import Inputs, Override
from .output_thread import OutputThread, Picture
from .saved import Saved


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
        self._inputs = Inputs(self._correction, self._lights.show, live_gamma)
        self._inputs.live_allowed = memory.live_allowed
        self.findings = check(config)
        self.dmx: Listener | None = None
        with ExitStack() as undo:
            self._output = OutputThread(config, self._draw, self._output_changed)
            undo.callback(self._output.close)
            self._output.energy_wh = memory.energy_wh
            self._output.start()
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
        inputs, now = self._inputs, monotonic()
        with self._lock:
            match command:
                case LightCommand() | Tune():
                    self._lights.apply(command, now)
                    inputs.show = self._lights.show
                case AllowLive():
                    inputs.live_allowed = command.allowed
                case Pattern(name=str(name)):
                    levels = pattern(name, self.config.pixels, self.config.colors)
                    inputs.override = Override(levels, now + command.seconds, name)
                case Pattern():
                    inputs.override = None
                case _:
                    raise ConfigError(f"{quote(command)} is no command. Send one such as Set().")
            # Whoever works the light takes it back from a pattern or a desk that has gone.
            if isinstance(command, LightCommand | AllowLive) and not isinstance(command, Flash):
                inputs.override = None
                if inputs.stream and inputs.stream.held:
                    inputs.stream = None
        self._output.wake()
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
        self._inputs.override = Override(levels, inf)
        self._output.wake()

    @property
    def state(self) -> StripState:
        """The strip as it is now."""
        output, dmx = self._output, self.dmx
        live, override = self._inputs.live, self._inputs.override
        with self._lock:
            looks = dict(self._lights.looks)
        return StripState(
            error=output.error,
            looks=looks,
            tuning=self._lights.tuning,
            pattern=override.pattern if override else None,
            live_allowed=self._inputs.live_allowed,
            live=live is not None and not live.held,
            holding=live is not None and live.held,
            sources=dmx.sources() if dmx else (),
            drops=dmx.drops() if dmx else {},
            current_ma=round(output.current_ma, 1),
            limited=output.limited,
            energy_wh=output.energy_wh,
            frame_rate=round(output.frame_rate, 1),
            findings=self.findings + (dmx.findings() if dmx else ()),
        )

    def preview(self) -> bytes:
        """Return what the LEDs show, as three bytes of screen RGB a pixel."""
        return self._correction.screen(self._output.shown())

    def saved(self) -> dict[str, Any]:
        """Return what to store, as data fit for JSON, for the strip to come back as it is."""
        with self._lock:
            return Saved(
                looks=self._lights.looks,
                tuning=self._lights.tuning,
                canvas=self._lights.canvas,
                live_allowed=self._inputs.live_allowed,
                energy_wh=self._output.energy_wh,
            ).dump()

    def _draw(self) -> Picture:
        inputs, now = self._inputs, monotonic()
        override = inputs.override
        if override and now >= override.until:
            with self._lock:
                if inputs.override is override:
                    inputs.override = None
            self._on_change()
        return inputs.draw(now)

    def _receive(self, frame: LiveFrame | None) -> None:
        inputs = self._inputs
        with self._lock:
            old = inputs.stream
            # A look is held only if it was being shown.
            if frame and frame.held and not (old and inputs.live_allowed):
                frame = None
            inputs.stream, inputs.stream_changed = frame, monotonic()
        if inputs.live_allowed:
            self._output.wake()
            if (old and old.held) != (frame and frame.held):
                self._on_change()

    def _output_changed(self) -> None:
        self.findings = check(self.config)
        self._on_change()
