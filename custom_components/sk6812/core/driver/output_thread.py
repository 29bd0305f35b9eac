"""A strip's output thread: it paces, dithers, refreshes and retries."""

import logging
import threading
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from math import inf
from time import monotonic
from typing import NamedTuple

import numpy as np

from ..arrays import Bytes, Planes
from ..color.dither import Dither
from ..color.rounding import Frame, Rounding
from ..errors import OutputError
from ..interface.state import Finding
from ..output import check, open_output
from ..settings.strip import StripConfig
from .meter import Meter

_LOGGER = logging.getLogger(__name__)

_PICTURE_S = 1 / 60
_REFRESH_S = 1.0  # Relights a strip whose supply came back.
_RETRY_S = (0.25, 0.5, 1, 2, 5)


class Picture(NamedTuple):
    """Unrounded light. Only a moving picture is redrawn unasked."""

    light: Planes
    moving: bool = False
    lasts_s: float = inf  # A still picture is asked for again after this long.
    fine: bool = True  # Worth dithering. A sender of bytes has chosen each pixel's step.


class OutputThread:
    """Asks for the newest picture whenever the wire is free, so nothing ever queues.

    `on_change` is called when `error`, `findings` or the meter's `limited` has changed.
    """

    def __init__(
        self,
        config: StripConfig,
        draw: Callable[[], Picture],
        on_change: Callable[[], None],
        energy_wh: float,
    ) -> None:
        self._config = config
        self._draw = draw
        self._on_change = on_change
        self._rounding = Rounding(config)
        self.findings = check(config)
        self._output = open_output(config)
        self.frame_s = self._output.frame_s
        self._dither = Dither(config.picture.pixels, self.frame_s)
        self._wake = threading.Lock()  # Free while a new picture waits; cheaper than an Event.
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"sk6812 {config.name}", daemon=True)
        self._sent = b""
        self._sent_at = monotonic()
        self.error: str | None = None
        self.meter = Meter(config.part.volts, energy_wh, self._sent_at)

    def start(self) -> None:
        """Send the first frame, or raise OutputError, and carry on in the thread."""
        self._send(self._draw())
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
        picture = self._draw()
        if not picture.moving:
            self._send(picture)
            due = min(due + picture.lasts_s, self._sent_at + _REFRESH_S)
            self._wake.acquire(timeout=max(due - monotonic(), 0))
            return monotonic()
        cycle: Sequence[Planes | None] = self._dither.cycle() if self._config.dither else []
        cycle = cycle or [None]
        woken = False
        for thresholds in cycle:
            if woken:
                picture = self._draw()
            written = self._send(picture, thresholds)
            now = monotonic()
            if written:
                self._dither.took(now - due)
            due = max(due + _PICTURE_S / len(cycle), now)
            if woken := self._wake.acquire(timeout=due - now):
                due = monotonic()
        return due

    def _round(self, picture: Picture, thresholds: Planes | None) -> Frame:
        if not (picture.fine and self._config.dither):
            return self._rounding.frame(picture.light)
        if thresholds is None:
            thresholds = self._dither.fixed(picture.light)
        return self._rounding.frame(picture.light, thresholds)

    def _send(self, picture: Picture, thresholds: Planes | None = None) -> bool:
        """Write a picture unless the strip has just had the same, and say whether it went out."""
        frame, meter = self._round(picture, thresholds), self.meter
        data, now, limited = frame.data.tobytes(), monotonic(), meter.limited
        meter.advance(now)
        if written := data != self._sent or now >= self._sent_at + _REFRESH_S:
            self._output.write(frame.data)
            self._sent, self._sent_at = data, now
        meter.note(frame, now, written=written, powered=self._output.powered)
        if self.error:
            _LOGGER.info("%s: the output works again", self._config.name)
            self.findings, self.error = check(self._config), None
            self._tell()
        elif meter.limited != limited and self._thread.is_alive():  # Not for the first frame.
            self._tell()
        return written

    def _tell(self) -> None:
        try:
            self._on_change()
        except Exception:
            _LOGGER.exception("%s: on_change failed", self._config.name)

    def _failed(self, error: Exception) -> None:
        self._sent = b""
        if self.error is None:
            expected = isinstance(error, OutputError)
            _LOGGER.error("%s: %s", self._config.name, error, exc_info=None if expected else error)
            message = str(error) or repr(error)
            failure = Finding(code="output_failed", severity="error", message=message)
            self.findings, self.error = (failure, *check(self._config)), message
            self._tell()
