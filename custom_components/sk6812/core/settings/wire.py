"""The settings of a strip's wire: which LEDs are on it, and which pins drive it."""

from dataclasses import dataclass, replace

from ..chips import CHIPS, Chip
from ..errors import ConfigError
from .port import LAST_GPIO, MAX_LANES, Port, parse_port, standard_output
from .record import Settings, setting
from .values import MAX_PIXELS, Choice, Flag, Many, Number, Text, refuse

MAX_LANE_PIXELS = MAX_PIXELS // MAX_LANES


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
    output: str = setting(Text(256, standard_output), default="spi")
    lane_pixels: tuple[int, ...] | None = setting(
        Many(Number(1, MAX_LANE_PIXELS), 1, MAX_LANES), default=None
    )
    order: str | None = setting(Text(check=_order), default=None)
    color_ma: float | None = setting(_MILLIAMPS, default=None)
    white_ma: float | None = setting(_MILLIAMPS, default=None)
    idle_ma: float | None = setting(_MILLIAMPS, default=None)
    dma_channel: int = setting(_DMA_CHANNEL, default=10)
    trust_clock: bool = setting(Flag(), default=False)
    power_pin: int | None = setting(Number(0, LAST_GPIO), default=None)
    power_active_low: bool = setting(Flag(), default=False)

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
        return parse_port(self.output)

    @property
    def lanes(self) -> tuple[int, ...]:
        """The LEDs on each data line, in order."""
        count = len(self.port.gpios) or 1
        return self.lane_pixels or (self.pixels // count,) * count

    def clash(self, other: "WireConfig") -> str | None:
        """Name a piece of hardware that both need and cannot share. A power pin can be shared."""
        ours, theirs = self.port.resources, other.port.resources
        both = ours & (theirs | other._switch) | theirs & self._switch
        if self.power_active_low != other.power_active_low:
            both |= self._switch & other._switch
        return max(both, default=None)

    def contends(self, other: "WireConfig") -> bool:
        """Say whether one may fail to open while the other holds its pins or DMA channel."""
        kinds = {self.port.kind, other.port.kind}
        return self.clash(other) is not None or (kinds != {"spi"} and "virtual" not in kinds)

    @property
    def _switch(self) -> set[str]:
        return set() if self.power_pin is None else {f"GPIO {self.power_pin}"}

    def _check(self) -> None:
        self._check_lanes()
        if self._switch & self.port.resources:
            raise ConfigError(
                f"power_pin {self.power_pin} carries the data of {self.output}. "
                "Switch the supply from another pin.",
                "power_pin",
            )

    def _check_lanes(self) -> None:
        count, lanes = len(self.port.gpios) or 1, self.lanes
        if len(lanes) != count:
            raise ConfigError(
                f"lane_pixels must give one length for each pin of {self.output}: "
                f"{count}, not {len(lanes)}.",
                "lane_pixels",
            )
        if self.lane_pixels and sum(lanes) != self.pixels:
            raise ConfigError(
                f"lane_pixels add up to {sum(lanes)}, but pixels is {self.pixels}. "
                "Make them agree: pixels counts all lanes.",
                "lane_pixels",
            )
        if self.pixels > count * MAX_LANE_PIXELS:
            raise ConfigError(
                f"pixels must be from 1 to {count * MAX_LANE_PIXELS} on {self.output}, not "
                f"{self.pixels}: a data line takes {MAX_LANE_PIXELS}. Spread the strip over more "
                "pins, such as pio:20-27 on a Pi 5, or make it several strips.",
                "pixels",
            )
        if sum(lanes) != self.pixels:
            raise ConfigError(
                f"pixels {self.pixels} does not divide evenly over the {count} pins of "
                f"{self.output}. Count all lanes together, or give their lengths in lane_pixels.",
                "pixels",
            )
