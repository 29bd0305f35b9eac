"""The last step: unrounded light to the chip's bytes, inside the current limit."""

from math import inf
from operator import mul
from typing import NamedTuple

import numpy as np

from ..arrays import Bytes, Planes
from ..settings.strip import StripConfig

NEAREST = 0.5
_DOWN = 0.001  # Rounds down, but forgives float error just under a step.
_DARK = np.float32(1e-30)
_NEAR_LIMIT = 0.5  # Rounding to the nearest step at most doubles a level.


class Frame(NamedTuple):
    """Bytes for the wire, and what they cost."""

    data: Bytes
    current_ma: float
    limited: bool


def _scaled(light: Planes, peak: Planes, divisor: float, threshold: float | Planes) -> Planes:
    """Divide light, raise pixels that are then under one step to that step, and add a threshold."""
    levels: Planes = light / np.minimum(peak, divisor)
    levels += threshold
    return levels


class Rounding:
    """Rounds, limits and orders the frames of one strip."""

    def __init__(self, config: StripConfig) -> None:
        part = config.part
        self._step_ma = [part.color_ma / 255] * 3 + [part.white_ma / 255]
        self._idle_ma = part.idle_ma * config.pixels
        self._budget_ma = (config.max_current_ma or inf) - self._idle_ma
        # Sums of bytes are exact in float32 only up to 2**24.
        self._sum = np.float32 if config.picture.pixels * 255 < 2**24 else np.float64
        # Where each byte of the planes lies on the wire, and the reverse: layout and colour order.
        offsets = np.array([part.order.index(color) for color in "RGBW"[: config.colors]])
        self._from_wire = config.picture.wire * config.colors + offsets[:, None]
        self._to_wire = np.full(config.pixels * config.colors, -1)
        self._to_wire[self._from_wire.ravel()] = np.arange(self._from_wire.size)
        self._dark = np.flatnonzero(self._to_wire < 0)

    def frame(self, light: Planes, threshold: float | Planes = NEAREST) -> Frame:
        """Round light up where its fraction plus `threshold` reaches 1. A lit pixel stays lit."""
        load = self._draw_ma(light) / self._budget_ma if self._budget_ma < inf else 0
        limited = load > 1
        peak = np.maximum.reduce(light, initial=_DARK)
        if limited:
            levels = _scaled(light, peak, load, _DOWN)
        else:
            levels = _scaled(light, peak, 1, threshold)
            if load > _NEAR_LIMIT:
                # No LED rounds up past what it gets at the limit, or brighter would step down.
                np.minimum(levels, _scaled(light, peak, load, _DOWN), out=levels)
        steps = levels.astype(np.uint8)
        draw_ma = self._draw_ma(steps)
        if draw_ma > self._budget_ma:
            steps, limited = self._squeeze(_scaled(light, peak, max(load, 1), _DOWN)), True
            draw_ma = self._draw_ma(steps)
        data = steps.take(self._to_wire)
        if len(self._dark):
            data[self._dark] = 0
        return Frame(data, self._idle_ma + draw_ma, limited)

    def planes(self, data: Bytes) -> Bytes:
        """Return the picture in a frame's bytes."""
        planes: Bytes = data.take(self._from_wire)
        return planes

    def _draw_ma(self, light: Planes | Bytes) -> float:
        sums = np.add.reduce(light, axis=1, dtype=self._sum).tolist()
        return float(sum(map(mul, sums, self._step_ma)))

    def _squeeze(self, levels: Planes) -> Bytes:
        """Take back what rounding and raising overspent, sparing each LED's first step."""
        steps = levels.astype(np.uint8)
        draw_ma = self._draw_ma(steps)
        if draw_ma <= self._budget_ma:
            return steps
        first = np.minimum(steps, 1)
        first_ma = self._draw_ma(first)
        if first_ma > self._budget_ma:
            return np.zeros_like(steps)
        share = (self._budget_ma - first_ma) / (draw_ma - first_ma)
        return np.asarray(first + (steps - first) * share, np.uint8)
