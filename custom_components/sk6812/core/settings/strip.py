"""A strip's settings, described once for the node's file and Home Assistant's forms."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from ..chips import CHIPS, Chip
from ..errors import ConfigError
from .dmx import GAMMA, MAX_PIXELS, DmxConfig
from .record import Settings, Table, setting
from .values import Choice, Flag, Many, Number, Text, refuse

MIN_KELVIN = 2000
MAX_KELVIN = 6500
MAX_SEGMENTS = 64
TRANSITION = Number(0, 31_536_000, "seconds", whole=False)
PINS = {"pwm": (12, 13, 18, 19), "pcm": (21,)}


class Port(NamedTuple):
    """An `output` setting taken apart."""

    kind: str  # spi, pwm, pcm or virtual
    device: str = ""
    gpio: int = 0

    @property
    def resource(self) -> str | None:
        """The hardware that only one strip can use: a whole SPI bus, a PWM channel, or PCM."""
        if self.kind == "spi":
            return self.device.rpartition(".")[0]
        return {"pwm": f"pwm{self.gpio % 2}", "pcm": "pcm"}.get(self.kind)

    def shares(self, other: "Port") -> bool:
        """Say whether both need the same resource."""
        return self.resource is not None and self.resource == other.resource

    def contends(self, other: "Port") -> bool:
        """Say whether one may fail to open while the other holds its resource or DMA channel."""
        return self.shares(other) or bool(self.gpio and other.gpio)


def _port(text: str) -> Port:
    kind, _, rest = re.sub(r"\s", "", text.lower()).partition(":")
    if kind == "virtual" and not rest:
        return Port(kind)
    if kind == "spi" and re.fullmatch(r"(/dev/spidev[0-9]{1,3}\.[0-9]{1,3})?", rest):
        return Port(kind, device=rest or "/dev/spidev0.0")
    if kind in PINS:
        pin = re.fullmatch(r"(?:gpio)?([0-9]{1,3})", rest)
        if pin and int(pin[1]) in PINS[kind]:
            return Port(kind, gpio=int(pin[1]))
        choices = ", ".join(f"{kind}:{gpio}" for gpio in PINS[kind])
        raise refuse(f"a GPIO pin that can do {kind.upper()} ({choices})", text)
    raise refuse("spi, spi:/dev/spidevB.C, pwm:GPIO, pcm:GPIO or virtual", text)


def _output(text: str) -> str:
    port = _port(text)
    return f"{port.kind}:{port.gpio or port.device}" if ":" in text and any(port[1:]) else port.kind


def _order(text: str) -> str:
    if "".join(sorted(text.upper())) not in ("BGR", "BGRW"):
        raise refuse("the letters R, G, B and maybe W, each once, such as GRB or GRBW", text)
    return text.upper()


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


_MILLIAMPS = Number(0, 100, "mA", whole=False)
_DMA_CHANNEL = Number(
    8, 14, why="The system uses the other channels, and 5 can corrupt the SD card. Use 10."
)


@dataclass(frozen=True, kw_only=True)
class StripConfig(Named):
    """Everything that describes one strip."""

    name: str = setting(Text(), default="Strip")
    chip: str = setting(Choice(tuple(CHIPS)), default="sk6812")
    pixels: int = setting(Number(1, MAX_PIXELS))
    output: str = setting(Text(check=_output), default="spi")
    order: str | None = setting(Text(check=_order), default=None)
    gamma: float = setting(GAMMA, default=2.2)
    dither: bool = setting(Flag(), default=True)
    balance: tuple[float, ...] | None = setting(
        Many(Number(0.01, 1, whole=False), 3, 4), default=None
    )
    use_white: bool = setting(Flag(), default=True)
    white_kelvin: int = setting(Number(MIN_KELVIN, MAX_KELVIN, "K"), default=MAX_KELVIN)
    max_current_ma: int | None = setting(Number(1, 1_000_000, "mA"), default=None)
    color_ma: float | None = setting(_MILLIAMPS, default=None)
    white_ma: float | None = setting(_MILLIAMPS, default=None)
    idle_ma: float | None = setting(_MILLIAMPS, default=None)
    dma_channel: int = setting(_DMA_CHANNEL, default=10)
    transition: float = setting(TRANSITION, default=0.4)
    power_on: str = setting(Choice(("restore", "off", "on")), default="restore")
    segment: tuple[SegmentConfig, ...] = setting(
        Many(Table(SegmentConfig), 0, MAX_SEGMENTS), default=()
    )
    dmx: DmxConfig | None = setting(Table(DmxConfig), default=None)

    @property
    def part(self) -> Chip:
        """The chip's facts, with this strip's order and currents in place of its own."""
        given = {key: getattr(self, key) for key in ("order", "color_ma", "white_ma", "idle_ma")}
        return replace(CHIPS[self.chip], **{k: v for k, v in given.items() if v is not None})

    @property
    def colors(self) -> int:
        """Bytes a pixel: 3, or 4 with a white LED."""
        return len(self.order or CHIPS[self.chip].order)

    @property
    def port(self) -> Port:
        """The output, taken apart."""
        return _port(self.output)

    def _check(self) -> None:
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
