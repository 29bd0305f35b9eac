"""What a strip reports about itself. All of it is plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..layout.picture import Indices, Layout
from ..settings.record import Settings, setting
from ..settings.segment import SegmentConfig
from ..settings.values import Color, Flag, Text
from .commands import BRIGHTNESS, KELVIN, PALETTE_COLORS, PERCENT, REST

SOLID = "off"
"""The effect of a light that shows its plain colour."""

PAINTED = "pixels"
"""The effect of a light that shows painted pixels."""

WRITTEN = "text"
"""The effect of a light that shows text."""

AUTO_PALETTE = "auto"
"""Leaves each effect its own palette, or the light's colour."""

CUSTOM_PALETTE = "custom"
"""The colours that the user gave."""

FEATURES = ("layout", "segment_tuning", "presets", "master", "text")
"""What a strip can do beyond what the first release could."""


@dataclass(frozen=True, kw_only=True)
class Look(Settings):
    """What a light shows, or will show when it is next on. At most one colour is set."""

    on: bool = setting(Flag(), default=False)
    brightness: int = setting(BRIGHTNESS, default=255)
    rgb: tuple[int, ...] | None = setting(Color((3,)), default=None)
    rgbw: tuple[int, ...] | None = setting(Color((4,)), default=None)
    kelvin: int | None = setting(KELVIN, default=None)
    effect: str = setting(Text(), default=SOLID)

    def _check(self) -> None:
        if self.kelvin:
            object.__setattr__(self, "rgbw", None)
        plain = None if self.rgbw or self.kelvin else self.rgb or (255, 255, 255)
        object.__setattr__(self, "rgb", plain)


def overall(looks: Mapping[str, Look]) -> Look:
    """Return the look of the first lit part, so that a strip is on if any part is."""
    return max(looks.values(), key=lambda look: look.on, default=Look())


@dataclass(frozen=True, kw_only=True)
class Tuning(Settings):
    """How a light's effects run."""

    speed: int = setting(PERCENT, default=50)
    intensity: int = setting(PERCENT, default=50)
    palette: str = setting(Text(), default=AUTO_PALETTE)
    colors: tuple[tuple[int, ...], ...] | None = setting(PALETTE_COLORS, default=None)


@dataclass(frozen=True, kw_only=True)
class Finding:
    """Something about the machine that a person should put right."""

    code: str
    severity: str  # "error" stops the strip from working; "warning" and "note" do not.
    message: str  # Cause and cure, complete, in English.
    details: dict[str, str] = field(default_factory=dict)  # For a host's own translation.


@dataclass(frozen=True, kw_only=True)
class SourceInfo:
    """One DMX sender that the strip hears."""

    name: str
    address: str
    protocol: str
    priority: int
    per_address: bool
    universes: tuple[int, ...]
    rate_hz: float  # Packets a second, for each universe.
    active: bool  # False while higher priorities hide it.


@dataclass(frozen=True, kw_only=True)
class PatchRow:
    """One universe of the table that an operator types into a desk."""

    universe: int
    first_slot: int
    last_slot: int
    content: str


@dataclass(frozen=True, kw_only=True)
class StripInfo:
    """What changes only with a strip's settings. The defaults describe the first release."""

    id: str
    name: str
    chip: str
    pixels: int  # Of the picture.
    order: str
    output: str
    volts: float
    max_current_ma: int | None
    segments: tuple[SegmentConfig, ...]
    effects: tuple[str, ...]  # With SOLID and PAINTED.
    palettes: tuple[str, ...]  # With AUTO_PALETTE.
    protocols: tuple[str, ...]  # Empty on a strip that takes no DMX.
    patch: tuple[PatchRow, ...]
    leds: int | None = None  # On the wire.
    width: int | None = None  # None on a plain strip, as is `height`.
    height: int | None = None
    cells: tuple[int, ...] = ()  # Each pixel's y * width + x; empty if they fill the grid.
    patterns: tuple[str, ...] = ("red", "green", "blue", "white", "order", "ruler")
    features: tuple[str, ...] = ()

    def pixels_of(self, segment: SegmentConfig) -> Indices:
        """Return a segment's pixels of the picture, in the order in which it counts them."""
        return segment.pixels_in(self._picture)

    @cached_property
    def _picture(self) -> Layout:
        pixels = np.arange(self.pixels)
        cells = np.array(self.cells) if self.cells else pixels
        return Layout.placed(
            self.pixels, self.width or self.pixels, self.height or 1, pixels, cells
        )


@dataclass(frozen=True, kw_only=True)
class StripState:
    """A snapshot of a strip."""

    error: str | None  # Why the strip cannot be driven just now.
    looks: dict[str, Look]  # By segment id; first REST, if any pixel lies in no segment.
    tuning: Tuning  # That of the first part.
    pattern: str | None
    live_allowed: bool
    live: bool  # A stream has control.
    holding: bool  # The stream is gone, and `on_loss` keeps its last frame or black.
    sources: tuple[SourceInfo, ...]  # Highest priority first.
    drops: dict[str, int]  # Packets dropped, by reason.
    current_ma: float
    limited: bool
    energy_wh: float
    frame_rate: float
    findings: tuple[Finding, ...]
    tunings: dict[str, Tuning] = field(default_factory=dict)  # By part, as `looks`.
    texts: dict[str, str] = field(default_factory=dict)  # Of the parts that have one.
    master: int = 100
    presets: tuple[str, ...] = ()  # In the order in which they were first saved.
    preset: str | None = None  # The one last saved or recalled, while the strip shows it.

    @property
    def look(self) -> Look:
        """The whole strip's look."""
        return overall(self.looks)

    @property
    def mixed(self) -> bool:
        """Whether the strip's parts show different things."""
        return len({look if look.on else None for look in self.looks.values()}) > 1

    @property
    def rest_on(self) -> bool:
        """Whether there are pixels outside the segments, and they are on."""
        return REST in self.looks and self.looks[REST].on
