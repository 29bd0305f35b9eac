"""What every map comes down to: the place of each LED in a grid."""

import re
import reprlib
from collections.abc import Mapping
from typing import Any, TypeAlias

from ..errors import ConfigError
from .picture import MAX_CELLS

Content: TypeAlias = dict[str, Any]
"""`places` has each LED's cell, y * width + x, or -1. `width` and `height` may be missing."""


def fault(message: str) -> ConfigError:
    """Build the error for a bad map."""
    return ConfigError(message, "map")


def unwanted(where: str, value: object, wanted: str) -> ConfigError:
    """Build the error for a value in a map, shown short and escaped."""
    return fault(f"{where} must be {wanted}, not {reprlib.repr(value)[:48]}.")


def locate(cell: int, width: int | None) -> str:
    """Name a cell as people count, from 1."""
    return f"row {cell // width + 1}, column {cell % width + 1}" if width else f"entry {cell + 1}"


def whole(value: object) -> int | None:
    """Return a whole number, however a script or a spreadsheet wrote it, or None."""
    if isinstance(value, str):
        number = re.fullmatch(r"([+-]?[0-9]{1,15})(\.0*)?", value.strip())
        return int(number[1]) if number else None
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value if type(value) is int else None


def read_side(name: str, value: object) -> int | None:
    """Return a stated width or height, or None if there is none."""
    if value in (None, ""):
        return None
    side = whole(value)
    if side is None or not 0 <= side <= MAX_CELLS:
        raise unwanted(name, value, f"a whole number from 1 to {MAX_CELLS}")
    return side or None


def check_size(width: int, height: int) -> None:
    """Refuse a grid that is too large."""
    if width * height > MAX_CELLS:
        raise fault(f"a grid of {width} x {height} has over {MAX_CELLS} cells. Use a smaller one.")


def content(cells: Mapping[int, int], width: int | None, height: int | None) -> Content:
    """Return a map's content, given the cell of each LED that it places."""
    if not cells:
        raise fault("the map places no LED. Number the cells that hold one.")
    size = {"width": width, "height": height} if width else {}
    return {**size, "places": [cells.get(led, -1) for led in range(max(cells) + 1)]}
