"""Test patterns that reveal a strip's colour order, type and length."""

import numpy as np

from ..arrays import Bytes

_LEVEL = 128  # About a fifth of full current, since the supply is not proven yet.
_RED, _GREEN, _BLUE = 0, 1, 2


def pattern(name: str, pixels: int, colors: int) -> Bytes:
    """Return the levels of one of `commands.PATTERNS`."""
    levels = np.zeros((colors, pixels), np.uint8)
    white = slice(3, 4) if colors == 4 else slice(0, 3)
    if name == "order":
        # One red, two green and three blue pixels, then a dark one, over and over.
        lit = np.resize([_RED, _GREEN, _GREEN, _BLUE, _BLUE, _BLUE, -1], pixels)
        levels[lit == np.arange(colors)[:, None]] = _LEVEL
    elif name == "ruler":
        levels[_BLUE, 9::10] = _LEVEL
        levels[:, 49::50] = 0
        levels[_RED, 49::50] = _LEVEL
        levels[_GREEN, 0] = _LEVEL
        levels[:, -1] = 0
        levels[white, -1] = _LEVEL
    else:
        levels[{"red": _RED, "green": _GREEN, "blue": _BLUE}.get(name, white)] = _LEVEL
    return levels
