"""A strip's settings, described once for the node's file and Home Assistant's forms."""

from dataclasses import dataclass
from functools import cached_property

from ..errors import ConfigError
from ..layout.picture import Indices, Layout
from .dmx import GAMMA, DmxConfig
from .layout import LayoutConfig
from .named import Named
from .record import Table, setting
from .segment import SegmentConfig, check_segments
from .values import Choice, Flag, Many, Number, Text
from .wire import WireConfig

MIN_KELVIN = 2000
MAX_KELVIN = 6500
MAX_SEGMENTS = 64
TRANSITION = Number(0, 31_536_000, "seconds", whole=False)


@dataclass(frozen=True, kw_only=True)
class StripConfig(WireConfig, Named):
    """Everything that describes one strip."""

    name: str = setting(Text(), default="Strip")
    gamma: float = setting(GAMMA, default=2.2)
    dither: bool = setting(Flag(), default=True)
    balance: tuple[float, ...] | None = setting(
        Many(Number(0.01, 1, whole=False), 3, 4), default=None
    )
    use_white: bool = setting(Flag(), default=True)
    white_kelvin: int = setting(Number(MIN_KELVIN, MAX_KELVIN, "K"), default=MAX_KELVIN)
    max_current_ma: int | None = setting(Number(1, 1_000_000, "mA"), default=None)
    transition: float = setting(TRANSITION, default=0.4)
    power_on: str = setting(Choice(("restore", "off", "on")), default="restore")
    layout: LayoutConfig | None = setting(Table(LayoutConfig), default=None)
    segment: tuple[SegmentConfig, ...] = setting(
        Many(Table(SegmentConfig), 0, MAX_SEGMENTS), default=()
    )
    dmx: DmxConfig | None = setting(Table(DmxConfig), default=None)

    @cached_property
    def picture(self) -> Layout:
        """The pixels that lights and DMX work on, and the LED of each."""
        return self.layout.build(self.pixels) if self.layout else Layout.line(self.pixels)

    def pixels_of(self, segment: SegmentConfig) -> Indices:
        """Return a segment's pixels of the picture, in the order in which it counts them."""
        return segment.pixels_in(self.picture)

    def _check(self) -> None:
        super()._check()
        idle_ma = self.pixels * self.part.idle_ma
        if self.max_current_ma is not None and self.max_current_ma <= idle_ma:
            raise ConfigError(
                f"max_current_ma {self.max_current_ma} leaves nothing for light: {self.pixels} "
                f"dark pixels draw {idle_ma:.0f} mA. Raise it or use fewer pixels.",
                "max_current_ma",
            )
        check_segments(self.segment, self.picture)
        if self.dmx:
            self.dmx.check_strip(self)
