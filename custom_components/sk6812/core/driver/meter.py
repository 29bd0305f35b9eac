"""Estimates from the frames that go out: current, energy and frame rate."""

from math import inf

from ..color.rounding import Frame

_RATE_S = 1.0
_LIMITED_S = 3.0  # An effect that touches the limit now and then counts as limited throughout.


class Meter:
    """One strip's readings."""

    def __init__(self, volts: float, energy_wh: float, now: float) -> None:
        self._volts = volts
        self._metered_at = self._counted_at = now
        self._limited_at = -inf
        self._count = 0
        self.energy_wh = energy_wh
        self.current_ma = self.frame_rate = 0.0
        self.limited = False

    def advance(self, now: float) -> None:
        """Count the time. It goes on while the output fails: the LEDs keep their last frame."""
        self.energy_wh += self.current_ma * self._volts * (now - self._metered_at) / 3.6e6
        self._metered_at = now
        if now >= self._counted_at + _RATE_S:
            self.frame_rate = self._count / (now - self._counted_at)
            self._count, self._counted_at = 0, now

    def note(self, frame: Frame, now: float, *, written: bool, powered: bool) -> None:
        """Take the frame that the strip now shows."""
        self._count += written and powered
        self.current_ma = frame.current_ma if powered else 0.0
        if frame.limited:
            self._limited_at = now
        self.limited = now < self._limited_at + _LIMITED_S
