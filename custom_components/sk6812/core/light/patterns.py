"""Test patterns that reveal a strip's colour order, type, length and layout."""

import numpy as np

from ..arrays import Bytes
from ..layout import Layout
from ..layout.picture import Indices

_LEVEL = 128  # About a fifth of full current, since the supply is not proven yet.
_DARK, _RED, _GREEN, _BLUE, _WHITE = -1, 0, 1, 2, 3


def pattern(name: str, layout: Layout | int, colors: int) -> Bytes:
    """Return the levels of one of `commands.PATTERNS`, in the picture's order."""
    if isinstance(layout, int):
        layout = Layout.line(layout)
    levels = np.zeros((colors, layout.pixels), np.uint8)
    white = slice(3, 4) if colors == 4 else slice(0, 3)
    if name == "order":
        # One red, two green and three blue pixels, then a dark one, over and over.
        lit = np.resize([_RED, _GREEN, _GREEN, _BLUE, _BLUE, _BLUE, _DARK], layout.pixels)
        levels[lit == np.arange(colors)[:, None]] = _LEVEL
    elif name == "ruler":
        levels[_BLUE, 9::10] = _LEVEL
        levels[:, 49::50] = 0
        levels[_RED, 49::50] = _LEVEL
        levels[_GREEN, 0] = _LEVEL
        levels[:, -1] = 0
        levels[white, -1] = _LEVEL
    elif name == "layout":
        marks = _edges(layout) if has_edges(layout) else _quarters(layout)
        levels[marks == np.arange(colors)[:, None]] = _LEVEL
        levels[white, marks == _WHITE] = _LEVEL
    else:
        levels[{"red": _RED, "green": _GREEN, "blue": _BLUE}.get(name, white)] = _LEVEL
    return levels


def has_edges(layout: Layout) -> bool:
    """Say whether the top row and the left column are whole, so that lines can mark them."""
    return bool((layout.y == 0).sum() == layout.width and (layout.x == 0).sum() == layout.height)


def _edges(layout: Layout) -> Indices:
    x, y = layout.x, layout.y
    marks = np.select([y == 0, x == 0, x == y], [_RED, _GREEN, _BLUE], _DARK)
    marks[-1] = _BLUE
    marks[0] = _WHITE
    return marks


def _quarters(layout: Layout) -> Indices:
    right, below = (2 * place > place.min() + place.max() for place in (layout.x, layout.y))
    return np.select([right & below, right, below], [_BLUE, _RED, _GREEN], _WHITE)
