"""xLights' custom model: a grid of LED numbers from 1, spelled out in full or as a list."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple
from xml.parsers import expat

from .picture import MAX_CELLS, MAX_LEDS
from .places import Content, check_size, content, fault, read_side, unwanted, whole

_GAPS = frozenset(("", "0", "-1"))
_WANTED = f"an LED from 1 to {MAX_LEDS}, or empty"


class _Spot(NamedTuple):
    """A numbered cell; layer, row and column count from 0."""

    layer: int
    row: int
    column: int
    number: int


def read_xmodel(text: str) -> Content:
    """Return the content of a model's text. Layers lie side by side, as in xLights' own buffer."""
    model = _model(text)
    # Like xLights, go by the list where a file has both.
    listed, grid = model.get("CustomModelCompressed", "").strip(), model.get("CustomModel", "")
    spots = sorted(islice(_listed(listed) if listed else _spelled(grid), MAX_LEDS + 1))
    if len(spots) > MAX_LEDS:
        raise fault(f"the model has over {MAX_LEDS} numbered cells. Use a smaller one.")
    # An unstated size is that of the spelled grid, empty margins included.
    rows = grid.partition("|")[0]
    columns = _side(model, "CustomWidth", "parm1") or rows.partition(";")[0].count(",") + 1
    height = _side(model, "CustomHeight", "parm2") or rows.count(";") + 1
    columns = max([columns, *(spot.column + 1 for spot in spots)])
    height = max([height, *(spot.row + 1 for spot in spots)])
    width = columns * (spots[-1].layer + 1 if spots else 1)
    check_size(width, height)
    cells: dict[int, int] = {}
    numbers: dict[int, int] = {}
    for layer, row, column, number in spots:
        cell = row * width + layer * columns + column
        if numbers.setdefault(cell, number) != number:
            raise fault(
                f"{_locate(layer, row, column)} holds both LED {numbers[cell]} and LED {number}. "
                "Move one."
            )
        cells.setdefault(number - 1, cell)  # One LED may be drawn over several cells.
    return content(cells, width, height)


def _model(text: str) -> Mapping[str, str]:
    """Return the attributes of the file's one custom model."""
    models: list[Mapping[str, str]] = []

    def element(name: str, attributes: dict[str, str]) -> None:
        if name == "custommodel" or attributes.get("DisplayAs") == "Custom":
            models.append(attributes)
            if len(models) > 1:
                raise fault(f"line {parser.CurrentLineNumber}: a second model. Export just one.")

    def doctype(_name: str, _system: str | None, _public: str | None, declares: bool) -> None:
        if declares:
            raise fault(
                f"line {parser.CurrentLineNumber}: a DOCTYPE that declares entities or defaults "
                "is not read. Remove it."
            )

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler = element
    parser.StartDoctypeDeclHandler = doctype
    # Tools that build the XML by hand leave the & of a name bare, and a blank line may come first.
    text = re.sub(r"&(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);)", "&amp;", text)
    text = re.sub(r"\A(\s*+)<\?xml\s[^>\n]*\?>", r"\1", text)
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise fault(
            f"line {error.lineno}, column {error.offset + 1}: {expat.ErrorString(error.code)}. "
            "Correct the XML there, or export the model again."
        ) from None
    if not models:
        raise fault(
            "the file holds no custom model. In xLights, export the model as a custom model."
        )
    return models[0]


def _side(model: Mapping[str, str], name: str, older: str) -> int | None:
    name = name if name in model else older
    return read_side(name, model.get(name))


def _locate(layer: int, row: int, column: int) -> str:
    return (f"layer {layer + 1}, " if layer else "") + f"row {row + 1}, column {column + 1}"


def _spelled(grid: str) -> Iterator[_Spot]:
    """Read cells between commas, rows between semicolons and layers between bars."""
    if grid.count(";") + grid.count("|") > MAX_LEDS or grid.count(",") > MAX_CELLS:
        raise fault(f"CustomModel has over {MAX_CELLS} cells or {MAX_LEDS} rows. Use fewer.")
    for layer, rows in enumerate(grid.split("|")):
        for row, cells in enumerate(rows.split(";")):
            for column, cell in enumerate(cells.split(",")):
                if cell.strip() in _GAPS:
                    continue
                number = whole(cell)
                if number is None or not 1 <= number <= MAX_LEDS:
                    raise unwanted(_locate(layer, row, column), cell, _WANTED)
                yield _Spot(layer, row, column, number)


def _listed(listed: str) -> Iterator[_Spot]:
    """Read "number,row,column" or "number,row,column,layer" between semicolons."""
    if listed.count(";") > MAX_LEDS:
        raise fault(f"CustomModelCompressed has over {MAX_LEDS} items. Use a smaller model.")
    for index, item in enumerate(listed.split(";"), 1):
        if not item.strip():
            continue
        match [whole(part) for part in item.split(",", 4)]:
            case [int(number), int(row), int(column)]:
                spot = _Spot(0, row, column, number)
            case [int(number), int(row), int(column), int(layer)]:
                spot = _Spot(layer, row, column, number)
            case _:
                spot = _Spot(-1, -1, -1, -1)
        if min(spot) < 0 or spot.number > MAX_LEDS:
            wanted = f"an LED from 1 to {MAX_LEDS}, then its row and column from 0"
            raise unwanted(f"item {index} of CustomModelCompressed", item, wanted)
        if spot.number:
            yield spot
