"""Where a strip's parts lie in its picture: the segments, and the rest."""

import numpy as np

from ..errors import ConfigError
from ..interface.commands import REST
from ..layout.picture import Indices, Layout
from ..settings.segment import SegmentConfig
from ..settings.strip import StripConfig
from ..settings.values import quote
from .effects import Surface


class Parts:
    """The pixels and the surface of each part. REST, if there is one, comes first."""

    def __init__(self, config: StripConfig) -> None:
        picture = config.picture
        self.pixels = picture.pixels
        self.whole = Surface(picture.width, picture.height, picture.x, picture.y)
        self.places = {segment.key: config.pixels_of(segment) for segment in config.segment}
        """Each part's pixels, in its own order. REST has them all, beneath the segments."""
        self.surfaces = {segment.key: _surface(segment, picture) for segment in config.segment}
        if sum(map(len, self.places.values())) < self.pixels:
            self.places = {REST: np.arange(self.pixels), **self.places}
            self.surfaces[REST] = self.whole
        self._owners = np.empty(self.pixels, np.intp)
        for number, place in enumerate(self.places.values()):
            self._owners[place] = number

    def named(self, light: str | None) -> list[str]:
        """Return the parts that a command to this light reaches."""
        if light not in (None, REST, *self.places):
            known = ", ".join(repr(key) for key in self.places if key != REST) or "none"
            raise ConfigError(
                f"there is no segment {quote(light)}. This strip has {known}.", "light"
            )
        return [key for key in self.places if light in (None, key)]

    def own(self, key: str) -> Indices:
        """Return the pixels on which a part is seen."""
        return np.flatnonzero(self._owners == 0) if key == REST else self.places[key]


def _surface(segment: SegmentConfig, picture: Layout) -> Surface:
    pixels = segment.pixels_in(picture)
    x, y = picture.x[pixels], picture.y[pixels]
    around = int(x.min()), int(y.min()), int(np.ptp(x)) + 1, int(np.ptp(y)) + 1
    left, top, width, height = segment.rectangle or around
    if segment.reverse:
        return Surface(width, height, left + width - 1 - x, top + height - 1 - y)
    return Surface(width, height, x - left, y - top)
