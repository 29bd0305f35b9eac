"""The last step: unrounded light to the chip's bytes, inside the current limit."""

from math import inf
from operator import mul
from typing import NamedTuple

import numpy as np

from ..arrays import Bytes, Planes
from ..config import StripConfig

NEAREST = 0.5
_DOWN = 0.001  # Rounds down, but forgives float error just under a step.
_DARK = np.float32(1e-30)
_ONE = np.float32(1)


class Frame(NamedTuple):
    """Bytes for the wire, and what they cost."""

    data: Bytes
    current_ma: float
    limited: bool


class Rounding:
    """Rounds, limits and orders the frames of one strip."""

    def __init__(self, config: StripConfig) -> None:
        part = config.part
        self._step_ma = [part.color_ma / 255] * 3 + [part.white_ma / 255]
        self._idle_ma = part.idle_ma * config.pixels
        self._budget_ma = (config.max_current_ma or inf) - self._idle_ma
        self._places = [part.order.index(color) for color in "RGBW"[: config.colors]]

    def frame(self, light: Planes, threshold: float | Planes = NEAREST) -> Frame:
        """Round light up where its fraction plus `threshold` reaches 1. A lit pixel stays lit."""
        limited = False
        if self._budget_ma < inf:
            wanted_ma = self._draw_ma(light)
            if limited := wanted_ma > self._budget_ma:
                light = light * (self._budget_ma / wanted_ma)
                threshold = _DOWN
        # Raise each pixel that is dimmer than one step to that step, keeping its hue.
        peak = np.maximum.reduce(light, initial=_DARK)
        light = light / np.minimum(peak, _ONE, out=peak)
        steps = (light + threshold).astype(np.uint8)
        draw_ma = self._draw_ma(steps)
        if draw_ma > self._budget_ma:
            steps, limited = self._squeeze(light), True
            draw_ma = self._draw_ma(steps)
        data = np.empty(steps.shape[::-1], np.uint8)
        for color, place in enumerate(self._places):
            data[:, place] = steps[color]
        return Frame(data.reshape(-1), self._idle_ma + draw_ma, limited)

    def planes(self, data: Bytes) -> Bytes:
        """Undo the ordering of a frame's bytes."""
        return data.reshape(-1, len(self._places)).T[self._places]

    def _draw_ma(self, light: Planes | Bytes) -> float:
        # Sums of bytes are exact in float32: 5,000 x 255 is under 2**24.
        sums = np.add.reduce(light, axis=1, dtype=np.float32).tolist()
        return float(sum(map(mul, sums, self._step_ma)))

    def _squeeze(self, light: Planes) -> Bytes:
        """Take back what rounding and raising overspent, sparing each LED's first step."""
        steps = (light + _DOWN).astype(np.uint8)
        draw_ma = self._draw_ma(steps)
        if draw_ma <= self._budget_ma:
            return steps
        first = np.minimum(steps, 1)
        first_ma = self._draw_ma(first)
        if first_ma > self._budget_ma:
            return np.zeros_like(steps)
        share = (self._budget_ma - first_ma) / (draw_ma - first_ma)
        return np.asarray(first + (steps - first) * share, np.uint8)
