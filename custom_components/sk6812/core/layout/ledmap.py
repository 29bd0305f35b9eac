"""WLED's ledmap.json: the LED of each cell in reading order, from 0, with -1 for a gap."""

import json
import re
from collections.abc import Mapping, Sequence

from .picture import MAX_CELLS, MAX_LEDS
from .places import Content, check_size, content, fault, locate, read_side, unwanted, whole

_GAPS = (-1, None, "")
_STRING_OR_COMMENT = re.compile(r'("(?:[^"\\]|\\.)*+"?)|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)


def read_ledmap(text: str) -> Content:
    """Return the content of a ledmap's text."""
    if text.count(",") > MAX_CELLS + 100:  # Some are between the other keys.
        raise fault(f"the map has over {MAX_CELLS} entries. Use a smaller grid.")
    try:
        data = json.loads(_tidy(text), strict=False)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        raise fault(
            f"line {error.lineno}, column {error.colno}: {cause}. Correct the JSON there."
        ) from None
    except (RecursionError, ValueError):
        raise fault("the JSON is nested too deeply or holds a huge number. Correct it.") from None
    return parse_ledmap(data)


def _tidy(text: str) -> str:
    """Make JSON of a map typed by hand, keeping its lines; WLED just reads from comma to comma."""
    if "/" in text:
        text = _STRING_OR_COMMENT.sub(lambda found: found[1] or re.sub(".", " ", found[0]), text)
    text = re.sub(r"([\[,])(?=\s*+,)", r"\1-1", text)  # An empty cell.
    text = re.sub(r",(?=\s*+[]}])", " ", text)  # A comma after the last item.
    return re.sub(r"(?<=[\s,\[])0+(?=[0-9])", "", text)  # Zeros that line up the columns.


def parse_ledmap(data: object) -> Content:
    """Return the content of a ledmap's object, or of its list alone."""
    given = data if isinstance(data, Mapping) else {"map": data}
    keys = {str(key).strip().lower(): value for key, value in given.items()}
    entries = keys.get("map")
    if not isinstance(entries, list | tuple):
        raise fault('the JSON has no "map" list. A ledmap looks like {"map": [0, 2, 1, 3]}.')
    width, height = (read_side(name, keys.get(name)) for name in ("width", "height"))
    if entries and all(isinstance(row, list | tuple) for row in entries):
        width = width or max(1, *map(len, entries))
        entries = _join(entries, width)
    if height and not width:
        width = -(-len(entries) // height)
    if width:
        height = height or -(-len(entries) // width)
        check_size(width, height)
    cells = _cells(entries, width)
    if width and height and max(cells.values(), default=0) >= width * height:
        raise fault(
            f"the map has {len(entries)} entries, but {width} x {height} is {width * height} "
            "cells. Correct its width or height."
        )
    return content(cells, width, height)


def _join(rows: Sequence[Sequence[object]], width: int) -> list[object]:
    check_size(width, len(rows))
    for number, row in enumerate(rows, 1):
        if len(row) > width:
            raise fault(f"row {number} has {len(row)} entries. Shorten it to the width, {width}.")
    return [entry for row in rows for entry in (*row, *[-1] * (width - len(row)))]


def _cells(entries: Sequence[object], width: int | None) -> dict[int, int]:
    cells: dict[int, int] = {}
    for cell, entry in enumerate(entries):
        if entry in _GAPS:
            continue
        led = whole(entry)
        if led is None or led >= MAX_LEDS:
            wanted = f"an LED from 0 to {MAX_LEDS - 1}, or -1 for a gap"
            raise unwanted(locate(cell, width), entry, wanted)
        if led >= 0 and cells.setdefault(led, cell) != cell:
            raise fault(
                f"{locate(cell, width)}: LED {led} is already at {locate(cells[led], width)}. "
                "Give each LED one place, and write -1 for a gap."
            )
    return cells


def write_map(placed: Content) -> bytes:
    """Return a map's content as a ledmap.json that `read_map` reads back."""
    leds = {cell: led for led, cell in enumerate(placed["places"]) if cell >= 0}
    size = {name: placed[name] for name in ("width", "height") if name in placed}
    entries = [leds.get(cell, -1) for cell in range(max(leds) + 1)]
    # WLED looks for "map":[ with no spaces.
    return json.dumps({**size, "map": entries}, separators=(",", ":")).encode() + b"\n"
