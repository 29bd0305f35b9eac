"""A strip's output thread: it paces, dithers, refreshes, retries and meters."""

import logging
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from math import inf
from time import monotonic
from typing import NamedTuple

import numpy as np

from ..arrays import Bytes, Planes
from ..color.dither import Dither
from ..color.rounding import NEAREST, Frame, Rounding
from ..errors import OutputError
from ..output import open_output
from ..settings.strip import StripConfig

_LOGGER = logging.getLogger(__name__)

_PICTURE_S = 1 / 60
_REFRESH_S = 1.0  # Relights a strip whose supply came back.
_RETRY_S = (0.25, 0.5, 1, 2, 5)


class Picture(NamedTuple):
    """Unrounded light. Only a moving picture is redrawn unasked, and dithered."""

    light: Planes
    moving: bool = False
    lasts_s: float = inf  # A still picture is asked for again after this long.


class OutputThread:
    """Asks for the newest picture whenever the wire is free, so nothing ever queues."""

    def __init__(
        self,
        config: StripConfig,
        draw: Callable[[], Picture],
        on_fault: Callable[[], None],
    ) -> None:
        self._config = config
        self._draw = draw
        self._on_fault = on_fault
        self._rounding = Rounding(config)
        self._output = open_output(config)
        self._dither = Dither(config.pixels, self._output.frame_s)
        self._wake = threading.Lock()  # Free while a new picture waits; cheaper than an Event.
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"sk6812 {config.name}", daemon=True)
        self._sent = b""
        self._sent_at = self._counted_at = self._metered_at = monotonic()
        self._count = 0
        self.error: str | None = None
        self.current_ma = self.energy_wh = self.frame_rate = 0.0
        self.limited = False
        self._volts = config.part.volts

    def start(self) -> None:
        """Send the first frame, or raise OutputError, and carry on in the thread."""
        self._send(self._rounding.frame(self._draw().light))
        self._thread.start()

    def wake(self) -> None:
        """Say that the picture has changed. Any thread may."""
        try:
            self._wake.release()
        except RuntimeError:  # Already awake.
            return

    def shown(self) -> Bytes:
        """Return the planes that the LEDs hold."""
        return self._rounding.planes(self._output.latched)

    def close(self) -> None:
        """Darken the strip and release the output."""
        self._stop.set()
        self.wake()
        if self._thread.is_alive():
            self._thread.join()
        with closing(self._output), suppress(OutputError):
            self._output.write(np.zeros(self._config.pixels * self._config.colors, np.uint8))

    def _run(self) -> None:
        failures = 0
        due = monotonic()
        while not self._stop.is_set():
            try:
                due = self._cycle(due)
            except Exception as error:  # noqa: BLE001 - Whatever it was, the strip must come back.
                self._failed(error)
                self._stop.wait(_RETRY_S[min(failures, len(_RETRY_S) - 1)])
                failures += 1
                due = monotonic()
            else:
                failures = 0

    def _cycle(self, due: float) -> float:
        """Show one picture that was due at `due`, wait, and return when the next was due."""
        light, moving, lasts_s = self._draw()
        if not moving:
            self._send(self._rounding.frame(light))
            due = min(due + lasts_s, self._sent_at + _REFRESH_S)
            self._wake.acquire(timeout=max(due - monotonic(), 0))
            return monotonic()
        thresholds = self._dither.cycle() if self._config.dither else [NEAREST]
        woken = False
        for threshold in thresholds:
            if woken:
                light = self._draw().light
            written = self._send(self._rounding.frame(light, threshold))
            now = monotonic()
            if written:
                self._dither.took(now - due)
            due = max(due + _PICTURE_S / len(thresholds), now)
            if woken := self._wake.acquire(timeout=due - now):
                due = monotonic()
        return due

    def _send(self, frame: Frame) -> bool:
        """Write the frame unless the strip has just had the same, and say whether it went out."""
        data, now = frame.data.tobytes(), monotonic()
        self._meter(now)
        if written := data != self._sent or now >= self._sent_at + _REFRESH_S:
            self._output.write(frame.data)
            self._sent, self._sent_at = data, now
            self._count += 1
        self.current_ma, self.limited = frame.current_ma, frame.limited
        if self.error:
            _LOGGER.info("%s: the output works again", self._config.name)
            self.error = None
            self._on_fault()
        return written

    def _meter(self, now: float) -> None:
        # This goes on while the output fails: the LEDs keep their last frame, and its draw.
        self.energy_wh += self.current_ma * self._volts * (now - self._metered_at) / 3.6e6
        self._metered_at = now
        if now >= self._counted_at + _REFRESH_S:
            self.frame_rate = self._count / (now - self._counted_at)
            self._count, self._counted_at = 0, now

    def _failed(self, error: Exception) -> None:
        self._sent = b""
        if self.error is None:
            expected = isinstance(error, OutputError)
            _LOGGER.error("%s: %s", self._config.name, error, exc_info=None if expected else error)
            self.error = str(error) or repr(error)
            self._on_fault()
