"""A strip's settings, described once for the node's file and Home Assistant's forms."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..errors import ConfigError
from .dmx import GAMMA, MAX_PIXELS, DmxConfig
from .record import Settings, Table, setting
from .values import Choice, Flag, Many, Number, Text, refuse
from .wire import WireConfig

MIN_KELVIN = 2000
MAX_KELVIN = 6500
MAX_SEGMENTS = 64
TRANSITION = Number(0, 31_536_000, "seconds", whole=False)


def _identifier(text: str) -> str:
    if not re.fullmatch(r"[^\W_][\w-]*", text):
        raise refuse("letters, digits, - and _, starting with a letter or digit", text)
    return text


@dataclass(frozen=True, kw_only=True)
class Named(Settings):
    """Something with a name for people and a key for programs."""

    name: str = setting(Text())
    id: str | None = setting(Text(check=_identifier), default=None)

    @property
    def key(self) -> str:
        """The `id`, or else one made from the name."""
        words = re.findall(r"[^\W_]+", self.name.lower())
        return self.id or "-".join(words) or self.name.encode().hex()[:64]


def check_distinct(items: Sequence[Named], what: str) -> None:
    """Refuse two items with one key."""
    seen: dict[str, Named] = {}
    for item in items:
        if item.key in seen:
            raise ConfigError(
                f"the {what}s {seen[item.key].name!r} and {item.name!r} have the same id, "
                f"{item.key!r}. Give one another name or id.",
                "name",
            )
        seen[item.key] = item


@dataclass(frozen=True, kw_only=True)
class SegmentConfig(Named):
    """A named run of pixels that is a light of its own. Pixels count from 0."""

    start: int = setting(Number(0, MAX_PIXELS - 1))
    pixels: int = setting(Number(1, MAX_PIXELS))
    reverse: bool = setting(Flag(), default=False)

    @property
    def stop(self) -> int:
        """The first pixel after the segment."""
        return self.start + self.pixels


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
    segment: tuple[SegmentConfig, ...] = setting(
        Many(Table(SegmentConfig), 0, MAX_SEGMENTS), default=()
    )
    dmx: DmxConfig | None = setting(Table(DmxConfig), default=None)

    def _check(self) -> None:
        super()._check()
        idle_ma = self.pixels * self.part.idle_ma
        if self.max_current_ma is not None and self.max_current_ma <= idle_ma:
            raise ConfigError(
                f"max_current_ma {self.max_current_ma} leaves nothing for light: {self.pixels} "
                f"dark pixels draw {idle_ma:.0f} mA. Raise it or use fewer pixels.",
                "max_current_ma",
            )
        self._check_segments()
        if self.dmx:
            self.dmx.check_fit(self.pixels, self.colors)

    def _check_segments(self) -> None:
        check_distinct(self.segment, "segment")
        ordered = sorted(self.segment, key=lambda segment: segment.start)
        for one, other in pairwise(ordered):
            if other.start < one.stop:
                raise ConfigError(
                    f"the segments {one.name!r} and {other.name!r} overlap at pixel "
                    f"{other.start}. Move or shorten one.",
                    "start",
                )
        if ordered and ordered[-1].stop > self.pixels:
            raise ConfigError(
                f"the segment {ordered[-1].name!r} ends at pixel {ordered[-1].stop - 1}, but the "
                f"strip's last is {self.pixels - 1}. Shorten the segment or lengthen the strip.",
                "pixels",
            )
