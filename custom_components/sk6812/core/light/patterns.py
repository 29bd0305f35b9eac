"""Test patterns that reveal a strip's colour order, type, length and layout."""

import numpy as np

from ..arrays import Bytes
from ..layout import Layout
from ..layout.picture import Indices

_LEVEL = 128  # About a fifth of full current, since the supply is not proven yet.
_DARK, _RED, _GREEN, _BLUE, _WHITE = -1, 0, 1, 2, 3


def pattern(name: str, layout: Layout, colors: int) -> Bytes:
    """Return the levels of one of `commands.PATTERNS`, in the picture's order."""
    marks = _marks(name, layout)
    lit = marks == np.arange(colors)[:, None]
    if colors == 3:
        lit |= marks == _WHITE
    return np.where(lit, _LEVEL, 0).astype(np.uint8)


def _marks(name: str, layout: Layout) -> Indices:
    """Return each pixel's colour. Order and ruler run along the wire, however it is folded."""
    if name == "order":
        # One red, two green and three blue pixels, then a dark one, over and over.
        marks = np.empty(layout.pixels, np.intp)
        run = [_RED, _GREEN, _GREEN, _BLUE, _BLUE, _BLUE, _DARK]
        marks[layout.wire.argsort()] = np.resize(run, layout.pixels)
        return marks
    if name == "ruler":
        count = layout.wire + 1
        places = [count == count.max(), count == count.min(), count % 50 == 0, count % 10 == 0]
        return np.select(places, [_WHITE, _GREEN, _RED, _BLUE], _DARK)
    if name == "layout":
        return _edges(layout) if has_edges(layout) else _quarters(layout)
    return np.full(layout.pixels, {"red": _RED, "green": _GREEN, "blue": _BLUE}.get(name, _WHITE))


def has_edges(layout: Layout) -> bool:
    """Say whether the top row and the left column are whole, so that lines can mark them."""
    top, left = int((layout.y == 0).sum()), int((layout.x == 0).sum())
    return top == layout.width and left >= layout.height - 1  # The last row may be short.


def _edges(layout: Layout) -> Indices:
    x, y = layout.x, layout.y
    marks = np.select([y == 0, x == 0, x == y], [_RED, _GREEN, _BLUE], _DARK)
    marks[-1] = _BLUE
    marks[0] = _WHITE
    return marks


def _quarters(layout: Layout) -> Indices:
    right, below = (2 * place > place.min() + place.max() for place in (layout.x, layout.y))
    return np.select([right & below, right, below], [_BLUE, _RED, _GREEN], _WHITE)
