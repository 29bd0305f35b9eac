"""Maps that came as content, kept in files beside the node's own under names made here."""

from collections.abc import Sequence
from contextlib import suppress
from glob import escape
from hashlib import sha256
from pathlib import Path

from sk6812.layout import write_map

from ..atomic import Draft
from ..file import place
from .tables import Plain

_DIGITS = 16


class MapFiles:
    """The uploaded maps of one node's file. Every method blocks."""

    def __init__(self, file: Path) -> None:
        self._folder, self._prefix = place(file).parent, f"{place(file).stem}-map-"
        self._contents: dict[str, bytes] = {}

    def named(self, strips: Sequence[Plain]) -> list[Plain]:
        """Return the strips with the name of a file in place of each map."""
        return [
            {**strip, "layout": {**strip["layout"], "map": self._name(strip["layout"]["map"])}}
            if "map" in strip.get("layout", {})
            else strip
            for strip in strips
        ]

    def write(self, text: str) -> None:
        """Write those of the maps that a node's file with this text names."""
        for name, content in self._contents.items():
            path = self._folder / name
            if name in text and not (path.exists() and path.read_bytes() == content):
                Draft(path, content).commit()

    def sweep(self, text: str) -> None:
        """Remove the uploaded maps that a node's file with this text does not name."""
        for path in self._folder.glob(f"{escape(self._prefix)}{'[0-9a-f]' * _DIGITS}.json"):
            if path.name not in text:
                with suppress(OSError):
                    path.unlink()

    def _name(self, plain: Plain) -> str:
        content = write_map(plain)
        name = f"{self._prefix}{sha256(content).hexdigest()[:_DIGITS]}.json"
        self._contents[name] = content
        return name
