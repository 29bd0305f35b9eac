"""Temporal dithering: a level between two steps alternates between them, too fast to see."""

import numpy as np

from ..arrays import Planes

# A cycle is taken up at the first rate and given up at the second; flicker shows under 50 Hz.
# Without the gap, a strip on the edge would flicker between dithering and not.
_TAKE_HZ = 60
_KEEP_HZ = 52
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
        }
        self._length = self._longest(_TAKE_HZ)

    def cycle(self) -> list[Planes]:
        """Return the thresholds for the next frames, one row a frame."""
        self._length = min(max(self._length, self._longest(_TAKE_HZ)), self._longest(_KEEP_HZ))
        return self._cycles[self._length]

    def took(self, seconds: float) -> None:
        """Note how long a written frame took, so that a busy machine dithers less."""
        seconds = min(seconds, 1 / _KEEP_HZ)  # One stall says little about the next frames.
        self._frame_s += (max(seconds, self._wire_s) - self._frame_s) / 32

    def _longest(self, hz: float) -> int:
        return max(1, min(int(1 / (hz * self._frame_s)), len(_ORDERS)))
