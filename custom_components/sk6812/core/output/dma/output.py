"""Output through the PWM or PCM block of a Pi 0 to 4."""

from time import monotonic

import numpy as np

from ...arrays import Bytes
from ...errors import OutputError
from ...settings.strip import StripConfig
from ..base import EARLY_S, sleep_until
from ..checks import require
from ..pulses import timing
from .child import Link

# Each crash loses video memory until the next boot, so restarts grow rarer while crashes go on.
_FIRST_PAUSE_S = 0.25
_LONGEST_PAUSE_S = 60.0


class DmaOutput:
    """A strip on the PCM pin, or on one or two PWM pins."""

    powered = True

    def __init__(self, config: StripConfig) -> None:
        self.frame_s = timing(config).frame_s
        self.latched: Bytes = np.zeros(config.pixels * config.colors, np.uint8)
        self._config = config
        self._fault: tuple[str, str] | None = None
        self._pause_s = self._restart_at = 0.0
        self._link: Link | None = self._open()

    def write(self, data: Bytes) -> None:
        """Send a frame, and return shortly before it ends."""
        if self._fault and monotonic() < self._restart_at:
            raise OutputError(*self._fault)
        try:
            self._link = self._link or self._open()
            free_at = self._link.send(data.data)
        except OutputError as error:
            self._back_off(error)
            raise
        self.latched = data.copy()
        sleep_until(free_at - EARLY_S)

    def close(self) -> None:
        """Darken the strip and release the pin."""
        link, self._link = self._link, None
        if link:
            link.close()

    def _open(self) -> Link:
        require(self._config)
        return Link(self._config)

    def _back_off(self, error: OutputError) -> None:
        self.close()
        now = monotonic()
        if now > self._restart_at + _LONGEST_PAUSE_S:
            self._pause_s = 0
        self._pause_s = min(2 * self._pause_s or _FIRST_PAUSE_S, _LONGEST_PAUSE_S)
        self._fault, self._restart_at = (error.code, str(error)), now + self._pause_s
