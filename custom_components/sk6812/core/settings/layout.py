"""A strip's layout settings: which LEDs make the picture, and how they are arranged."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path

import numpy as np

from ..errors import ConfigError
from ..layout.grid import CORNERS, Wiring, fold
from ..layout.ledmap import parse_ledmap
from ..layout.map_file import open_map, read_map
from ..layout.picture import MAX_CELLS, MAX_LEDS, Indices, Layout
from ..layout.places import locate
from .record import Settings, setting
from .values import Choice, Flag, Many, Number, refuse

MAX_SKIPS = 5000
_LED = Number(0, MAX_LEDS - 1)
_LENGTH = Number(1, MAX_LEDS)


@dataclass(frozen=True)
class Runs:
    """LEDs and runs of them, as a list such as [0, "30-34"] or as the text "0, 30-34"."""

    def parse(self, value: object) -> tuple[int | str, ...]:
        """Read the runs."""
        items = value if isinstance(value, list | tuple | range) else [value]
        words: list[object] = []
        for item in items[: MAX_SKIPS + 1]:
            words += _words(item) if isinstance(item, str) else [item]
            if len(words) > MAX_SKIPS:
                raise ConfigError(f'must have at most {MAX_SKIPS} items. Use runs such as "30-34".')
        return tuple(map(_run, words))


def _words(text: str) -> list[str]:
    if len(text) > 16 * MAX_SKIPS:
        raise refuse("a shorter list", text)
    # Brackets and quotes come along when a line of the node's file is pasted into a form.
    spaced = " ".join(re.sub(r"""[][,;"']""", " ", text).split())
    return re.sub(r" ?(?:[-\u2010-\u2015]|\.\.) ?", "-", spaced).split()


def _run(word: object) -> int | str:
    ends = word.split("-", 1) if isinstance(word, str) else [word]
    try:
        first, last = sorted(int(_LED.parse(end)) for end in (ends[0], ends[-1]))
    except ConfigError:
        raise refuse("LEDs counted from 0, or runs of them, such as 0 or 30-34", word) from None
    return first if first == last else f"{first}-{last}"


@dataclass(frozen=True)
class Size:
    """Columns and rows, as [16, 8] or "16x8". One number is a square."""

    def parse(self, value: object) -> tuple[int, ...]:
        """Read the size."""
        sides = value
        if isinstance(value, list | tuple) and len(value) == 1:
            sides = value[0]
        if isinstance(sides, str):
            sides = re.findall(r"[^][\s,xX*\u00d7]+", sides[:100])
        try:
            read = Many(_LENGTH, 1, 2).parse(sides)
        except ConfigError:
            raise refuse("columns and rows, such as [16, 8] or 16x8", value) from None
        return read[0], read[-1]


@dataclass(frozen=True, kw_only=True)
class MapConfig(Settings):
    """A map's content, as `layout.read_map` gives it."""

    width: int | None = setting(Number(1, MAX_CELLS), default=None)
    height: int | None = setting(Number(1, MAX_CELLS), default=None)
    places: tuple[int, ...] = setting(Many(Number(-1, MAX_CELLS - 1), 1, MAX_LEDS))

    def _check(self) -> None:
        cells = [cell for cell in self.places if cell >= 0]
        size = (self.width or 1) * (self.height or 1)
        if (
            (self.width is None) != (self.height is None)
            or size > MAX_CELLS
            or not 0 < len(set(cells)) == len(cells)
            or (self.width and max(cells) >= size)
        ):
            raise ConfigError(
                "places must give each LED a cell of its own within width and height. "
                "Read the map's file again."
            )

    def build(self, leds: int, width: int | None) -> Layout:
        """Return the layout. With no width from here or the map, it is a plain strip."""
        places = np.array(self.places)
        lit = np.flatnonzero(places >= 0)
        cells = places[lit]
        width = self.width or width
        if lit[-1] >= leds:
            raise ConfigError(
                f"map needs {lit[-1] + 1} LEDs (the last is at {locate(cells[-1], width)}), but "
                f"the strip has {leds}. Raise pixels, or correct the map.",
                "map",
            )
        if not width:
            return Layout.placed(leds, len(lit), 1, lit, cells.argsort().argsort())
        return Layout.placed(leds, width, self.height or int(cells.max()) // width + 1, lit, cells)


@dataclass(frozen=True)
class Map:
    """A map: its content, its file as bytes or a Path, or a ledmap's object or list."""

    def parse(self, value: object) -> MapConfig:
        """Read the map. Text is never taken for a path, since it may come from the network."""
        if isinstance(value, MapConfig):
            return value
        if isinstance(value, Path):
            value = open_map(value)
        elif isinstance(value, bytes):
            value = read_map(value)
        elif not isinstance(value, Mapping | list | tuple):
            raise refuse("a map's content", value, " In Python, pass a pathlib.Path.")
        elif not (isinstance(value, Mapping) and "places" in value):
            value = parse_ledmap(value)
        try:
            read = MapConfig.from_dict(value)
        except ConfigError as error:
            raise ConfigError(str(error), "map") from None
        # Unplaced LEDs at the end say nothing, and no map file can spell them.
        count = max(led for led, cell in enumerate(read.places, 1) if cell >= 0)
        return read if count == len(read.places) else replace(read, places=read.places[:count])


@dataclass(frozen=True, kw_only=True)
class LayoutConfig(Settings):
    """How the LEDs on the wire make a picture."""

    skip: tuple[int | str, ...] = setting(Runs(), default=())
    width: int | None = setting(_LENGTH, default=None)
    start: str = setting(Choice(CORNERS), default="top-left")
    vertical: bool = setting(Flag(), default=False)
    serpentine: bool = setting(Flag(), default=True)
    panel: tuple[int, int] | None = setting(Size(), default=None)
    map: MapConfig | None = setting(Map(), default=None)

    def _check(self) -> None:
        if self.map:
            # A map that has no size of its own takes its width from here.
            allowed = ("map",) if self.map.width else ("map", "width")
            for field in fields(self):
                if field.name not in allowed and getattr(self, field.name) != field.default:
                    raise ConfigError(
                        f"{field.name} does not go with a map, which places every LED. Remove one.",
                        field.name,
                    )
        elif self.vertical and not (self.width or self.panel):
            raise ConfigError("vertical needs a width: the count of columns. Add it.", "width")

    def build(self, leds: int) -> Layout:
        """Return the layout of a wire with this many LEDs, or raise ConfigError if none fits."""
        if self.map:
            return self.map.build(leds, self.width)
        wiring = Wiring(self.start, self.vertical, self.serpentine)
        return fold(leds, self._lit(leds), wiring, self.width, self.panel)

    def _lit(self, leds: int) -> Indices:
        lit = np.ones(leds, bool)
        for run in self.skip:
            ends = [int(end) for end in str(run).split("-")]
            if ends[-1] >= leds:
                raise ConfigError(
                    f"skip {run} lies past the last LED, {leds - 1}. LEDs count from 0, and "
                    "pixels includes the skipped ones.",
                    "skip",
                )
            lit[ends[0] : ends[-1] + 1] = False
        if not lit.any():
            raise ConfigError(f"skip leaves none of the {leds} LEDs. Skip fewer.", "skip")
        return np.flatnonzero(lit)
