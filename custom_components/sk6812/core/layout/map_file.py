"""A map file's bytes, whichever tool or editor saved them."""

import json
from pathlib import Path

from .ledmap import read_ledmap
from .places import Content, fault
from .xmodel import read_xmodel

MAX_MAP_BYTES = 4 * 2**20


def read_map(data: bytes) -> Content:
    """Return a ledmap.json or a custom .xmodel as plain data, for the layout's `map` setting."""
    if len(data) > MAX_MAP_BYTES:
        raise fault(f"the file is over {MAX_MAP_BYTES // 2**20} MiB. Use a smaller grid.")
    # Only digits and punctuation count, so a name in an unknown code page does no harm.
    # JSON's way of telling UTF-8, -16 and -32 apart holds for any text that opens in ASCII.
    text = data.decode(json.detect_encoding(data), "replace").strip("\ufeff\0\x1a")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    match text.lstrip()[:1]:
        case "<":
            return read_xmodel(text)
        case "{" | "[" | "/":
            return read_ledmap(text)
        case "":
            raise fault("the file is empty. Save the map again.")
    raise fault(
        "the file is neither JSON nor XML. Use WLED's ledmap.json or an xLights custom .xmodel."
    )


def open_map(path: Path) -> Content:
    """Read the map in a file; an error names the file."""
    try:
        if path.exists() and not path.is_file():  # A pipe or a device may never end.
            raise fault("it is not a file. Correct the path.")
        with path.open("rb") as file:
            return read_map(file.read(MAX_MAP_BYTES + 1))
    except OSError as error:
        raise fault(f"{str(path)!r} cannot be read: {error.strerror}. Check the path.") from None
    except ValueError as error:
        raise fault(f"{str(path)!r}: {error}") from None
