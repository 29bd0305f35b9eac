"""Painted pixels: spans, gradients and progress bars."""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Planes
from ..commands import Paint, Progress, Span
from ..errors import ConfigError
from .gamut import Gamut, levels_of


def strokes(
    command: Paint | Progress, pixels: int, gamut: Gamut
) -> tuple[Planes, NDArray[np.bool_]]:
    """Return a light's painted levels, and which of its pixels the command touches."""
    if isinstance(command, Progress):
        return _bar(command, pixels, gamut), np.ones(pixels, bool)
    levels = np.zeros((gamut.colors, pixels), np.float32)
    touched = np.full(pixels, command.clear)
    # All colours are converted in one go, since a brush stroke brings hundreds of short spans.
    colors = levels_of([color for span in command.spans for color in span.colors], gamut)
    used = 0
    for span in command.spans:
        stop = pixels if span.count is None else span.start + span.count
        if not span.start < stop <= pixels:
            raise ConfigError(
                f"pixel {max(span.start, stop - 1)} is past this light's last, {pixels - 1}. "
                "Pixels count from 0.",
                "spans",
            )
        own = colors[:, used : used + len(span.colors)]
        used += len(span.colors)
        levels[:, span.start : stop] = _spread(span, own, stop - span.start)
        touched[span.start : stop] = True
    return levels, touched


def _spread(span: Span, colors: Planes, count: int) -> Planes:
    stops = len(span.colors)
    if stops == 1:
        return colors
    if not span.gradient:
        return colors[:, np.arange(count) % stops]
    along = np.linspace(0, stops - 1, count)
    return np.array([np.interp(along, np.arange(stops), row) for row in colors], np.float32)


def _bar(command: Progress, pixels: int, gamut: Gamut) -> Planes:
    color, background = np.hsplit(levels_of([command.color, command.background], gamut), 2)
    # The pixel at the bar's end is partly filled.
    filled = np.clip(command.percent * pixels / 100 - np.arange(pixels), 0, 1).round(3)
    if command.reverse:
        filled = filled[::-1]
    return np.asarray(color * filled + background * (1 - filled), np.float32)
