"""The settings of a strip's wire: which LEDs are on it, and which pins drive it."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..chips import CHIPS, Chip
from .dmx import MAX_PIXELS
from .record import Settings, setting
from .values import Choice, Number, Text, refuse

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


_MILLIAMPS = Number(0, 100, "mA", whole=False)
_DMA_CHANNEL = Number(
    8, 14, why="The system uses the other channels, and 5 can corrupt the SD card. Use 10."
)


@dataclass(frozen=True, kw_only=True)
class WireConfig(Settings):
    """The part of a strip's settings that its output needs."""

    chip: str = setting(Choice(tuple(CHIPS)), default="sk6812")
    pixels: int = setting(Number(1, MAX_PIXELS))
    output: str = setting(Text(check=_output), default="spi")
    order: str | None = setting(Text(check=_order), default=None)
    color_ma: float | None = setting(_MILLIAMPS, default=None)
    white_ma: float | None = setting(_MILLIAMPS, default=None)
    idle_ma: float | None = setting(_MILLIAMPS, default=None)
    dma_channel: int = setting(_DMA_CHANNEL, default=10)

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
