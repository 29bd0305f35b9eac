"""Temporal dithering: a level between two steps alternates between them, too fast to see."""

import numpy as np

from ..arrays import Planes

_SLOWEST_CYCLE_HZ = 55  # Flicker shows under 50 Hz; the rest is margin.
_ORDERS = {1: (0,), 2: (0, 1), 3: (0, 1, 2), 4: (0, 2, 1, 3)}


class Dither:
    """Gives the rounding thresholds of each cycle, as long as the frame rate allows."""

    def __init__(self, pixels: int, frame_s: float) -> None:
        self._wire_s = self._frame_s = frame_s
        # Neighbours are out of step with each other, so the strip as a whole does not pulse.
        self._cycles = {
            length: [
                np.resize((np.roll(order, -phase) + 0.5) / length, pixels).astype(np.float32)
                for phase in range(length)
            ]
            for length, order in _ORDERS.items()
            if length == 1 or length * frame_s * _SLOWEST_CYCLE_HZ <= 1
        }

    def cycle(self) -> list[Planes]:
        """Return the thresholds for the next frames, one row a frame."""
        fits = int(1 / (_SLOWEST_CYCLE_HZ * self._frame_s))
        return self._cycles[max(1, min(fits, len(self._cycles)))]

    def took(self, seconds: float) -> None:
        """Note how long a frame really took, so that a busy machine dithers less."""
        self._frame_s += (max(seconds, self._wire_s) - self._frame_s) / 16
