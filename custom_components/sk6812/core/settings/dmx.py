"""A strip's DMX settings, and the slots that they take up."""

from dataclasses import dataclass
from ipaddress import ip_network
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import ConfigError
from .record import Settings, setting
from .values import MAX_PIXELS, Choice, Flag, Many, Number, Text, refuse

if TYPE_CHECKING:
    from .strip import StripConfig

SLOTS = 512
MAX_UNIVERSES = 2048  # The longest strip takes 1,875 in the widest mode.
LAST_UNIVERSE = 63999
LAST_ARTNET_UNIVERSE = 32767
GAMMA = Number(1, 4, whole=False)
PROTOCOLS = ("sacn", "artnet", "ddp", "ola")
COLOR_SLOTS = ("red", "green", "blue", "white")
EFFECT_SLOTS = ("dimmer", *COLOR_SLOTS, "effect", "speed", "intensity", "palette", "preset")


class Mode(NamedTuple):
    """How a desk sees the strip."""

    colors: int
    depth: int = 1  # Slots a colour; of two, the coarse one is first.
    dimmer: bool = False  # One master slot before the pixels.
    single: bool = False  # The whole strip is one fixture.
    effects: bool = False  # Each light is a fixture that plays the built-in effects.

    @property
    def width(self) -> int:
        """Slots a fixture."""
        return len(EFFECT_SLOTS) if self.effects else self.colors * self.depth


# RDM numbers its personalities in this order, so a new mode goes last.
MODES = {
    "rgb": Mode(3),
    "rgbw": Mode(4),
    "rgb16": Mode(3, depth=2),
    "rgbw16": Mode(4, depth=2),
    "dimmer_rgb": Mode(3, dimmer=True),
    "dimmer_rgbw": Mode(4, dimmer=True),
    "single_rgb": Mode(3, single=True),
    "single_rgbw": Mode(4, single=True),
    "single_dimmer_rgb": Mode(3, dimmer=True, single=True),
    "single_dimmer_rgbw": Mode(4, dimmer=True, single=True),
    "effects": Mode(4, effects=True),
}


def _network(text: str) -> str:
    try:
        ip_network(text, strict=False)
    except ValueError:
        raise refuse("an IP address or a network such as 192.168.1.0/24", text) from None
    return text


@dataclass(frozen=True, kw_only=True)
class DmxConfig(Settings):
    """Where a strip listens, and how slots fall on its pixels."""

    protocols: tuple[str, ...] = setting(
        Many(Choice(PROTOCOLS, aliases=(("e1.31", "sacn"),)), 1, len(PROTOCOLS)), default=("sacn",)
    )
    universe: int = setting(Number(0, LAST_UNIVERSE), default=1)
    artnet_universe: int | None = setting(Number(0, LAST_ARTNET_UNIVERSE), default=None)
    address: int = setting(Number(1, SLOTS), default=1)
    universe_size: int | None = setting(Number(1, SLOTS), default=None)
    mode: str | None = setting(Choice(tuple(MODES)), default=None)
    gamma: float | None = setting(GAMMA, default=None)
    on_loss: str = setting(Choice(("restore", "hold", "black")), default="restore")
    wired: bool = setting(Flag(), default=False)
    reverse: bool = setting(Flag(), default=False)
    group: int = setting(Number(1, MAX_PIXELS), default=1)
    null_pixels: int = setting(Number(0, MAX_PIXELS - 1), default=0)
    zigzag: int = setting(Number(0, MAX_PIXELS), default=0)
    interface: str | None = setting(Text(15), default=None)
    allow: tuple[str, ...] = setting(Many(Text(check=_network), 0, 64), default=())
    ddp_offset: int = setting(Number(0, 2**31), default=0)
    ola_port: int = setting(Number(1, 65535), default=9010)
    rdm: bool = setting(Flag(), default=False)
    long_name: str | None = setting(Text(63), default=None)

    def _check(self) -> None:
        if self.universe == 0 and "sacn" in self.protocols:
            raise ConfigError(
                "universe 0 does not exist in sACN. Start at 1; artnet_universe = 0 lets Art-Net "
                "start at 0 beside it.",
                "universe",
            )
        if self.rdm and "artnet" not in self.protocols:
            raise ConfigError("rdm travels by Art-Net. Add artnet to the protocols.", "rdm")
        if self.universe_size and self.address > self.universe_size:
            raise ConfigError(
                f"address {self.address} lies past universe_size {self.universe_size}. "
                "Lower the address or start in the next universe.",
                "address",
            )

    def mode_for(self, colors: int) -> Mode:
        """Return the mode on a strip whose pixels have this many colours."""
        return MODES[self.mode] if self.mode else Mode(colors)

    def first_universe(self, protocol: str) -> int:
        """Return the number that a protocol gives the strip's first universe."""
        if protocol == "artnet" and self.artnet_universe is not None:
            return self.artnet_universe
        return self.universe

    def count_in(self, strip: "StripConfig") -> int:
        """Return how many things take slots: the strip's lights, its LEDs or its pixels."""
        if self.mode_for(strip.colors).effects:
            covered = sum(len(strip.pixels_of(segment)) for segment in strip.segment)
            return len(strip.segment) + (covered < strip.picture.pixels)
        return strip.pixels if self.wired else strip.picture.pixels

    def slots(self, count: int, colors: int) -> NDArray[np.intp]:
        """Return the place of each slot of so many pixels, LEDs or lights.

        A place is `512 * universe + slot`, both counted from 0 at the strip's first universe.
        """
        mode = self.mode_for(colors)
        if mode.effects:
            fixtures = count
        else:
            fixtures = 1 if mode.single else -((self.null_pixels - count) // self.group)
        first = self.address - 1
        run = first + np.arange(mode.dimmer + fixtures * mode.width)
        if size := self.universe_size:
            return np.asarray(run // size * SLOTS + run % size)
        # Whole fixtures: the first universe ends after the last one that fits in it.
        size = SLOTS - SLOTS % mode.width
        later = run - SLOTS + (SLOTS - first - mode.dimmer) % mode.width
        return np.where(later < 0, run, (1 + later // size) * SLOTS + later % size)

    def check_strip(self, strip: "StripConfig") -> None:
        """Refuse a patch that does not fit the strip or the protocols."""
        count, colors = self.count_in(strip), strip.colors
        if self.null_pixels >= count and not self.mode_for(colors).effects:
            raise ConfigError(
                f"null_pixels {self.null_pixels} leaves none of the {count} pixels. Lower it.",
                "null_pixels",
            )
        further = int(self.slots(count, colors)[-1]) // SLOTS
        for protocol in self.protocols:
            first = self.first_universe(protocol)
            limit = LAST_ARTNET_UNIVERSE if protocol == "artnet" else LAST_UNIVERSE
            if first + further > limit:
                raise ConfigError(
                    f"the patch ends in universe {first + further}, past the last one, {limit}. "
                    "Start at a lower universe.",
                    "universe" if first == self.universe else "artnet_universe",
                )
        if further >= MAX_UNIVERSES:
            raise ConfigError(
                f"the patch takes more than {MAX_UNIVERSES} universes. Raise universe_size.",
                "universe_size",
            )
