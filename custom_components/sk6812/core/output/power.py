"""Switch a strip's supply: on before the first lit frame, and off after some seconds of black."""

import threading
from contextlib import ExitStack, suppress
from math import inf
from time import monotonic, sleep

import numpy as np

from ..arrays import Bytes
from ..errors import OutputError
from .base import Output
from .gpio import Line

SETTLE_S = 0.1
OFF_AFTER_S = 5.0
# Frames stop after this share of that time, so that none is on a wire when another strip switches.
_SENDING_SHARE = 0.9


class _Supply:
    """A power pin, and the strips of this process that it feeds."""

    def __init__(self, gpio: int, active_low: bool) -> None:
        self.active_low = active_low
        self.on = False
        self.lit: dict[object, bool] = {}
        self._line = Line(gpio, active_low=active_low)
        self._dark_since = self._settled_at = -inf

    def tell(self, strip: object, lit: bool) -> float | None:
        """Switch for a strip's next frame. Return when it may be sent, or None if it may not."""
        now = monotonic()
        if lit or any(self.lit.values()):
            self._dark_since = now
        self.lit[strip] = lit
        dark_s = now - self._dark_since
        wanted = lit or (self.on and dark_s < OFF_AFTER_S)
        if wanted != self.on:
            self._line.set(wanted)
            self.on, self._settled_at = wanted, monotonic() + SETTLE_S
        return self._settled_at if self.on and dark_s < OFF_AFTER_S * _SENDING_SHARE else None

    def close(self) -> None:
        with suppress(OutputError):
            self._line.set(False)
        self.on = False
        self._line.close()


_lock = threading.Lock()
_supplies: dict[int, _Supply] = {}


class SwitchedOutput:
    """An output behind a power pin. Its data line is quiet while the supply is off.

    It has no clock of its own: it counts on black being written again every second or so.
    """

    def __init__(self, output: Output, gpio: int, *, active_low: bool) -> None:
        self.frame_s = output.frame_s
        self._output = output
        self._gpio = gpio
        with ExitStack() as undo, _lock:
            undo.callback(output.close)
            if gpio not in _supplies:
                _supplies[gpio] = _Supply(gpio, active_low)
            self._supply = _supplies[gpio]
            if self._supply.active_low != active_low:
                raise OutputError(
                    "in_use",
                    f"Another strip switches GPIO {gpio} the other way. "
                    "Give both the same power_active_low.",
                )
            self._supply.lit[self] = False
            undo.pop_all()

    @property
    def powered(self) -> bool:
        """Whether the supply is on."""
        return self._supply.on

    @property
    def latched(self) -> Bytes:
        """The last frame that went out, which LEDs without power have lost."""
        return self._output.latched if self.powered else np.zeros_like(self._output.latched)

    def write(self, data: Bytes) -> None:
        """Send a frame if the supply is on or the frame needs it."""
        lit = bool(data.any())
        with _lock:
            ready_at = self._supply.tell(self, lit)
        if ready_at is not None:
            if (wait_s := ready_at - monotonic()) > 0:
                sleep(wait_s)
            self._output.write(data)

    def close(self) -> None:
        """Release the output; the last strip on a supply switches it off."""
        self._output.close()
        with _lock:
            if self._supply.lit.pop(self, None) is not None and not self._supply.lit:
                _supplies.pop(self._gpio).close()
