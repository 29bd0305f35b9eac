"""A segment's settings: the part of the picture that is a light of its own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import ConfigError
from ..layout.picture import MAX_CELLS, Indices, Layout
from .named import Named, check_distinct
from .record import setting
from .values import MAX_PIXELS, Flag, Number

_RUN = ("start", "pixels")
_RECTANGLE = ("x", "y", "width", "height")


@dataclass(frozen=True, kw_only=True)
class SegmentConfig(Named):
    """A named run of pixels, or a rectangle of a matrix. Everything counts from 0.

    A snapshot's rectangle also has `start` and `pixels`, for clients that know only runs.
    """

    start: int | None = setting(Number(0, MAX_PIXELS - 1), default=None)
    pixels: int | None = setting(Number(1, MAX_PIXELS), default=None)
    x: int | None = setting(Number(0, MAX_CELLS - 1), default=None)
    y: int | None = setting(Number(0, MAX_CELLS - 1), default=None)
    width: int | None = setting(Number(1, MAX_CELLS), default=None)
    height: int | None = setting(Number(1, MAX_CELLS), default=None)
    reverse: bool = setting(Flag(), default=False)

    @property
    def stop(self) -> int:
        """The first pixel after a run."""
        return (self.start or 0) + (self.pixels or 0)

    @property
    def rectangle(self) -> tuple[int, int, int, int] | None:
        """Its x, y, width and height, unless it is a run."""
        if self.width and self.height:
            return self.x or 0, self.y or 0, self.width, self.height
        return None

    def pixels_in(self, picture: Layout) -> Indices:
        """Return its pixels of a picture, in the order in which it counts them."""
        box = self.rectangle
        pixels = picture.rectangle(*box) if box else np.arange(self.start or 0, self.stop)
        return pixels[::-1] if self.reverse else pixels

    def _check(self) -> None:
        rectangular = any(getattr(self, key) is not None for key in _RECTANGLE)
        for key in ("width", "height") if rectangular else _RUN:
            if getattr(self, key) is None:
                raise ConfigError(f"{key} is missing. Add it.", key)


def check_segments(segments: Sequence[SegmentConfig], picture: Layout) -> None:
    """Refuse segments that leave the picture, overlap, or have one id."""
    check_distinct(segments, "segment")
    owners = np.full(picture.pixels, -1)
    for number, segment in enumerate(segments):
        _check_inside(segment, picture)
        pixels = segment.pixels_in(picture)
        if len(taken := pixels[owners[pixels] >= 0]):
            first = taken.min()
            raise ConfigError(
                f"the segments {segments[owners[first]].name!r} and {segment.name!r} overlap at "
                f"pixel {first}. Move or shorten one.",
                "x" if segment.rectangle else "start",
            )
        owners[pixels] = number


def _check_inside(segment: SegmentConfig, picture: Layout) -> None:
    who = f"the segment {segment.name!r}"
    if segment.rectangle is None:
        if segment.stop > picture.pixels:
            raise ConfigError(
                f"{who} ends at pixel {segment.stop - 1}, but the strip's last is "
                f"{picture.pixels - 1}. Shorten the segment or lengthen the strip.",
                "pixels",
            )
        return
    x, y, width, height = segment.rectangle
    for key in _RUN:
        if getattr(segment, key) is not None:
            raise ConfigError(f"{who} has both a rectangle and {key}. Remove one.", key)
    if not picture.is_matrix:
        raise ConfigError(
            f"{who} is a rectangle, but the strip is no matrix. Give the strip a layout, or the "
            "segment a start and pixels.",
            "width",
        )
    for key, line, end, size in (
        ("width", "column", x + width, picture.width),
        ("height", "row", y + height, picture.height),
    ):
        if end > size:
            raise ConfigError(
                f"{who} ends in {line} {end - 1}, but the last is {size - 1}. Move or shrink it.",
                key,
            )
    if not len(segment.pixels_in(picture)):
        raise ConfigError(f"{who} covers only gaps of the map. Move or enlarge it.", "x")
