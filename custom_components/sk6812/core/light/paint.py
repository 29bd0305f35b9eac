"""Painted pixels: spans, gradients and progress bars."""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Planes
from ..errors import ConfigError
from ..interface.commands import Paint, Progress
from .gamut import Gamut, levels_of


def strokes(
    command: Paint | Progress, pixels: int, gamut: Gamut
) -> tuple[Planes, NDArray[np.bool_]]:
    """Return a light's painted levels, and which of its pixels the command touches."""
    if isinstance(command, Progress):
        return _bar(command, pixels, gamut), np.ones(pixels, bool)
    # Only the last span over a pixel shows, so the work grows with the pixels, not with the spans.
    owners = np.full(pixels, -1)
    rows, used = [], 0
    for number, span in enumerate(command.spans):
        stop = pixels if span.count is None else span.start + span.count
        if not span.start < stop <= pixels:
            raise ConfigError(
                f"pixel {max(span.start, stop - 1)} is past this light's last, {pixels - 1}. "
                "Pixels count from 0.",
                "spans",
            )
        owners[span.start : stop] = number
        rows.append((span.start, stop - span.start, used, len(span.colors), span.gradient))
        used += len(span.colors)
    start, count, first, stops, gradient = np.array(rows)[owners].T
    along = np.arange(pixels) - start
    # Each pixel's place among the colours of all spans; a fraction blends two of them.
    place = first + np.where(
        gradient, along * (stops - 1) / np.maximum(count - 1, 1), along % stops
    )
    colors = levels_of([color for span in command.spans for color in span.colors], gamut)
    levels = np.array([np.interp(place, np.arange(used), row) for row in colors], np.float32)
    levels[:, owners < 0] = 0
    return levels, (owners >= 0) | command.clear


def _bar(command: Progress, pixels: int, gamut: Gamut) -> Planes:
    color, background = np.hsplit(levels_of([command.color, command.background], gamut), 2)
    # The pixel at the bar's end is partly filled.
    filled = np.clip(command.percent * pixels / 100 - np.arange(pixels), 0, 1).round(3)
    if command.reverse:
        filled = filled[::-1]
    return np.asarray(color * filled + background * (1 - filled), np.float32)
