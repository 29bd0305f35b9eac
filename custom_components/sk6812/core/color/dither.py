"""Dithering: a level between two steps is made of both, side by side and, if it moves, in turn."""

import numpy as np

from ..arrays import Planes

# A cycle is taken up at the first rate and given up at the second; flicker shows under 50 Hz.
# Without the gap, a strip on the edge would flicker between dithering and not.
_TAKE_HZ = 60
_KEEP_HZ = 52
_ORDERS = {2: (0, 1), 3: (0, 1, 2), 4: (0, 2, 1, 3)}
# Any 60 neighbours have each threshold once. A stride near the golden section spreads them evenly
# over any shorter run too.
_THRESHOLDS, _STRIDE = 60, 37
# Steps. From the first to the second, where a step is under 2%, neighbours come to round alike.
_GRAINY, _SMOOTH = 24, 56


class Dither:
    """Gives each pixel's rounding threshold, which moves only as far as the frame rate allows."""

    def __init__(self, pixels: int, frame_s: float) -> None:
        self._wire_s = self._frame_s = frame_s
        ranks = (np.arange(pixels) * _STRIDE + _THRESHOLDS // 2) % _THRESHOLDS
        fixed = ((ranks + 0.5) / _THRESHOLDS).astype(np.float32)
        self._offsets = fixed - 0.5
        # Every frame has the same thresholds, on other pixels, so the strip does not pulse.
        self._cycles = {
            length: [(fixed + phase / length) % 1 for phase in order]
            for length, order in _ORDERS.items()
        }
        self._length = self._longest(_TAKE_HZ)

    def fixed(self, light: Planes) -> Planes:
        """Return the thresholds of a picture that is not dithered in time."""
        grain = (_SMOOTH - np.maximum.reduce(light)) * (1 / (_SMOOTH - _GRAINY))
        thresholds: Planes = np.minimum(np.maximum(grain, 0), 1) * self._offsets + 0.5
        return thresholds

    def cycle(self) -> list[Planes]:
        """Return the thresholds for the next frames, one row a frame, or none if it is too slow."""
        self._length = min(max(self._length, self._longest(_TAKE_HZ)), self._longest(_KEEP_HZ))
        return self._cycles.get(self._length, [])

    def took(self, seconds: float) -> None:
        """Note how long a written frame took, so that a busy machine dithers less."""
        seconds = min(seconds, 1 / _KEEP_HZ)  # One stall says little about the next frames.
        self._frame_s += (max(seconds, self._wire_s) - self._frame_s) / 32

    def _longest(self, hz: float) -> int:
        return max(1, min(int(1 / (hz * self._frame_s)), max(_ORDERS)))
