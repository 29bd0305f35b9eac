"""Many small things at once, at the cost of one: each pixel works out only the nearest."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .noise import KEYS, Keys, chance, events, lane_keys
from .shapes import Row
from .view import CACHED_VIEWS, View

_LAYERS = 3
_SPLASHES = 4
_GOLDEN = 0.6180339887


class Bursts(NamedTuple):
    """Events that each spread over a patch. Rows are overlapping layers."""

    along: Row  # From the burst's middle. Its patch reaches at least from -1 to 1.
    aside: Row  # The same to the side, and 0 on a strip.
    age: Row  # As `events` gives it.
    shade: Row  # Fixed for a burst, 0 to 1.


def bursts(view: View, size: float, time: float, period_s: float, density: float) -> Bursts:
    """Scatter events over patches of `size` pixels, or over the whole of a shorter strip."""
    patch, along, aside = _patches(view, size)
    event, age = events(np.arange(int(patch.max()) + 1), time, period_s, density)

    def from_middle(offset: Row, seed: int) -> Row:
        return offset - (chance(event, seed) * 0.7 - 0.35).take(patch)

    if not view.thin:
        aside = from_middle(aside, 5)
    return Bursts(from_middle(along, 3), aside, age.take(patch), chance(event, 4).take(patch))


def splashes(view: View, size: float, time: float, period_s: float, density: float) -> Bursts:
    """Like `bursts` on a strip. A matrix gets a few large ones, each around one of its pixels."""
    if view.thin:
        return bursts(view, size, time, period_s, density)
    keys = np.arange(_SPLASHES)[:, None]
    event, age = events(keys, time, period_s, density, lead=keys.astype(np.float32) / _SPLASHES)
    pixel = (chance(event, 3) * len(view.along)).astype(np.intp)
    # Drawn in from the edges, so that most of each is seen.
    along = view.along - (0.8 * view.along[pixel] + 0.1 * view.length)
    aside = view.aside - 0.65 * view.aside[pixel]
    scale = 1 / max(view.span * 0.6, 4)
    return Bursts(along * scale, aside * scale, age, chance(event, 4))


@lru_cache(CACHED_VIEWS)
def _patches(view: View, size: float) -> tuple[Keys, Row, Row]:
    """Return each layer's patch at each pixel, and the pixel's offsets there, -1.35 to 1.35."""
    if view.thin:
        # The floor keeps a burst on a very short strip from slipping between pixels.
        size = min(size, max(view.length, size // 3))
    layer = np.arange(_LAYERS)[:, None]
    # Where little room is to the side, the layers draw together to stay in view.
    spread = min((view.breadth - 1) / size, 1)
    along = (view.along - view.length / 2) / size + 0.5 + layer / _LAYERS + view.length // size + 1
    aside = view.aside / size + 0.5 + ((layer + 1) % _LAYERS - 1) / _LAYERS * spread
    column, row = (np.floor(place) - np.floor(place.min()) for place in (along, aside))
    patch = ((row * (column.max() + 1) + column) * _LAYERS + layer).astype(np.intp)
    offsets = (np.array([along, aside]) % 1 * 2.7 - 1.35).astype(np.float32)
    return patch, offsets[0], offsets[1]


class Drops(NamedTuple):
    """Cells that follow each other along lanes, with room for one thing in each."""

    key: Keys  # Of the cell that a pixel is in.
    place: Row  # Along that cell, 0 to 1.
    aside: Row  # Pixels from the middle of the lane.
    width: float  # Of a lane, in pixels.


def drops(view: View, width: float, spacing: float, shift: float, seed: int = 0) -> Drops:
    """Move cells of `spacing` pixels on by up to `shift` cells, each lane at its own pace."""
    lanes = max(round(view.breadth / width), 1)
    width = view.breadth / lanes
    lane = (view.side * (1 / width)).astype(np.intp)
    # Uneven from lane to lane, and nothing in the first, which is all that a strip has.
    lag = np.arange(lanes) ** 2 * _GOLDEN % 1
    first, part = np.divmod(lag * (7 + seed) - shift * (1 - 0.35 * lag), 1)
    place = view.along * (1 / spacing) + part.astype(np.float32).take(lane)
    whole = np.floor(place)
    keys = (first % KEYS).astype(np.intp) + lane_keys(lanes)
    aside = view.side - (lane.astype(np.float32) + 0.5) * width
    return Drops(whole.astype(np.intp) + keys.take(lane), place - whole, aside, width)
