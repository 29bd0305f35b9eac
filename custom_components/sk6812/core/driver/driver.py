"""One strip on this machine: its inputs, its output thread and its state."""

import socket
import threading
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from dataclasses import fields
from time import monotonic
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bytes, Planes
from ..color.correction import Correction
from ..dmx import Listener, LiveFrame
from ..errors import ConfigError
from ..interface.commands import AllowLive, Command, Flash, LightCommand, Pattern, Preset
from ..interface.state import Finding, StripState
from ..layout import Layout
from ..light.controls import Control
from ..light.presets import Presets
from ..settings.strip import StripConfig
from ..settings.values import quote
from ..version import __version__
from .describe import describe
from .inputs import Inputs
from .output_thread import OutputThread
from .saved import Saved

_CHANGED_IN_PLACE = ("name", "id", "dmx")


class Driver:
    """Drives a strip from when it is built until it is closed. Only those two steps block.

    `saved` is what `saved()` gave earlier. With `resume` the lights come back as they were,
    whatever `power_on` says. `on_change` is called, from any thread, when `state` has changed.
    A desk knows the strip by `identity`, which must last, and lists it under `node_name`.
    """

    version = __version__

    def __init__(
        self,
        config: StripConfig,
        saved: Mapping[str, Any] | None = None,
        *,
        resume: bool = False,
        on_change: Callable[[], None] = lambda: None,
        identity: str | None = None,
        node_name: str | None = None,
    ) -> None:
        memory = Saved() if saved is None else Saved.load(saved)
        self.config = config
        self.info = describe(config)
        self.node_name = node_name or socket.gethostname()
        self.identity = identity or f"{socket.gethostname()}/{config.key}"
        self._on_change = on_change
        self._lock = threading.Lock()
        self._configuring = threading.Lock()
        self._correction = Correction(config)
        self._controls = memory.wake(config, self._correction, monotonic(), resume=resume)
        self._inputs = Inputs(
            config, self._correction, self._controls, memory.live_allowed, on_change
        )
        self.dmx: Listener | None = None
        with ExitStack() as undo:
            self._output = OutputThread(
                config, lambda: self._inputs.draw(monotonic()), on_change, memory.energy_wh
            )
            undo.callback(self._output.close)
            self._output.start()
            if config.dmx:
                listener = Listener(config, self._receive, on_change, device=self)
                self.dmx = undo.enter_context(closing(listener))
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
        with self._lock:
            if isinstance(command, Control):
                self._controls.apply(command, monotonic())
                if isinstance(command, LightCommand | Preset) and not isinstance(command, Flash):
                    self._inputs.take_back()
            elif isinstance(command, AllowLive):
                self._inputs.allow_live(command.allowed)
            elif isinstance(command, Pattern):
                self._inputs.show_pattern(command.name, monotonic() + command.seconds)
            else:
                raise ConfigError(f"{quote(command)} is no command. Send one such as Set().")
        self._changed()

    def show(self, pixels: Bytes | Planes) -> None:
        """Show a frame until the next frame or light command.

        Its shape is (pixels, colours) or (rows, columns, colours), RGB or RGBW, as uint8 or as
        floats from 0 to 1.
        """
        self._inputs.show_frame(_planes(np.asarray(pixels), self.config.picture))
        self._output.wake()

    @property
    def state(self) -> StripState:
        """The strip as it is now."""
        output, dmx, controls, live = self._output, self.dmx, self._controls, self._inputs.live
        parts = controls.lights.scene.parts
        return StripState(
            error=output.error,
            looks={key: part.look for key, part in parts.items()},
            tuning=next(iter(parts.values())).tuning,
            tunings={key: part.tuning for key, part in parts.items()},
            texts={key: part.text for key, part in parts.items() if part.text},
            master=controls.lights.master,
            presets=controls.presets.names,
            preset=controls.preset,
            pattern=self._inputs.pattern,
            live_allowed=self._inputs.live_allowed,
            live=live is not None and not live.held,
            holding=live is not None and live.held,
            sources=dmx.sources() if dmx else (),
            drops=dmx.drops() if dmx else {},
            current_ma=round(output.meter.current_ma, 1),
            limited=output.meter.limited,
            energy_wh=output.meter.energy_wh,
            frame_rate=round(output.meter.frame_rate, 1),
            findings=output.findings + (dmx.findings() if dmx else ()),
        )

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What is wrong with the machine, apart from its network."""
        return self._output.findings

    def preview(self) -> bytes:
        """Return what the picture's LEDs show, as three bytes of screen RGB a pixel."""
        return self._correction.screen(self._output.shown())

    def saved(self) -> dict[str, Any]:
        """Return what to store, as data fit for JSON, for the strip to come back as it is."""
        with self._lock:
            memory = Saved.of(
                self._controls,
                monotonic(),
                live_allowed=self._inputs.live_allowed,
                energy_wh=self._output.meter.energy_wh,
            )
        return memory.dump()

    def dump_presets(self) -> list[dict[str, Any]]:
        """Return the presets as data fit for JSON, which any strip can load."""
        return self._controls.presets.dump()

    def load_presets(self, data: object) -> None:
        """Replace the presets with what `dump_presets` gave, or raise ConfigError."""
        presets = Presets.load(data)
        with self._lock:
            self._controls.restore(presets)
        self._changed()

    def reconfigure(self, config: StripConfig) -> bool:
        """Take another name or other DMX settings without a dark moment.

        Return False, and change nothing, if the settings differ in more than that.
        """
        with self._configuring:
            old = self.config
            others = (field.name for field in fields(old) if field.name not in _CHANGED_IN_PLACE)
            same = all(getattr(old, key) == getattr(config, key) for key in others)
            if not same or old.key != config.key or bool(old.dmx) != bool(config.dmx):
                return False
            self.config, self.info = config, describe(config)
            self._inputs.configure(config)
            if self.dmx:
                self.dmx.repatch(config)
        self._changed()
        return True

    @property
    def top_frame_rate(self) -> float:
        """The most frames a second that the wire carries."""
        return 1 / self._output.frame_s

    @property
    def identifying(self) -> bool:
        """Whether the strip blinks to be found."""
        return self._inputs.identifying

    def identify(self, on: bool) -> None:
        """Blink over everything else, until told to stop or until someone works the light."""
        self._inputs.identify(on)
        self._output.wake()

    def _changed(self) -> None:
        self._output.wake()
        self._on_change()

    def _receive(self, frame: LiveFrame | None) -> None:
        self._inputs.receive(frame, monotonic())
        if self._inputs.live_allowed:
            self._output.wake()


def _planes(array: NDArray[Any], picture: Layout) -> Bytes | Planes:
    """Return a copy of a program's frame with a row a colour."""
    count, grid = picture.pixels, (picture.height, picture.width)
    shaped = array.shape[:-1] in ((count,), grid) and array.shape[-1] in (3, 4)
    if not shaped or not (array.dtype == np.uint8 or array.dtype.kind == "f"):
        raise ConfigError(
            f"a frame must be uint8 or float, of shape ({count}, 3) or {(*grid, 3)}, or with 4 "
            f"colours, not {array.dtype} of shape {array.shape}."
        )
    if array.ndim == 3:
        full = count == picture.height * picture.width
        array = array.reshape(count, -1) if full else array[picture.y, picture.x]
    levels = array.T.copy()
    if levels.dtype != np.uint8:
        levels = np.nan_to_num(levels).clip(0, 1).astype(np.float32)
    return levels
