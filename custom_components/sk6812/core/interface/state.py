"""What a strip reports about itself. All of it is plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..settings.record import Settings, setting
from ..settings.strip import SegmentConfig
from ..settings.values import Color, Flag, Text
from .commands import BRIGHTNESS, KELVIN, PERCENT, REST

SOLID = "off"
"""The effect of a light that shows its plain colour."""

PAINTED = "pixels"
"""The effect of a light that shows painted pixels."""

AUTO_PALETTE = "auto"
"""Leaves each effect its own palette, or the light's colour."""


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
        if not (self.rgb or self.rgbw or self.kelvin):
            object.__setattr__(self, "rgb", (255, 255, 255))


def overall(looks: Mapping[str, Look]) -> Look:
    """Return the look of the first lit part, so that a strip is on if any part is."""
    return max(looks.values(), key=lambda look: look.on, default=Look())


@dataclass(frozen=True, kw_only=True)
class Tuning(Settings):
    """How the strip's effects run."""

    speed: int = setting(PERCENT, default=50)
    intensity: int = setting(PERCENT, default=50)
    palette: str = setting(Text(), default=AUTO_PALETTE)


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
    """What does not change while a strip runs."""

    id: str
    name: str
    chip: str
    pixels: int
    order: str
    output: str
    volts: float
    max_current_ma: int | None
    segments: tuple[SegmentConfig, ...]
    effects: tuple[str, ...]  # With SOLID and PAINTED.
    palettes: tuple[str, ...]  # With AUTO_PALETTE.
    protocols: tuple[str, ...]  # Empty on a strip that takes no DMX.
    patch: tuple[PatchRow, ...]


@dataclass(frozen=True, kw_only=True)
class StripState:
    """A snapshot of a strip."""

    error: str | None  # Why the strip cannot be driven just now.
    looks: dict[str, Look]  # By segment id; first REST, if any pixel lies in no segment.
    tuning: Tuning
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
