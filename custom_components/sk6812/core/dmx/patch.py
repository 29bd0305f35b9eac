"""How slots fall on a strip's pixels or lights, compiled once into an index array."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bytes, Planes
from ..interface.commands import REST
from ..layout.picture import Indices
from ..settings.dmx import COLOR_SLOTS, EFFECT_SLOTS, SLOTS, DmxConfig
from ..settings.strip import StripConfig
from .cues import DEFAULTS, RANGES, Cue, Ranges, read_cue


class Window(NamedTuple):
    """The slots of one universe that a strip uses. Laid end to end, its windows are its run."""

    universe: int
    first: int  # From 0.
    size: int
    start: int  # Its place in the run.


class Slot(NamedTuple):
    """What one slot does, as a desk's profile describes it."""

    kind: str  # One of EFFECT_SLOTS.
    fine: bool  # It is the low byte of 16 bits.
    label: str
    default: int = 0
    ranges: Ranges = ()


class Patch:
    """A strip's windows, and what each place in their run drives."""

    def __init__(self, config: StripConfig) -> None:
        dmx = self._dmx = config.dmx or DmxConfig()
        self._config = config
        mode = self.mode = dmx.mode_for(config.colors)
        self._count = dmx.count_in(config)
        names = {segment.key: segment.name for segment in config.segment}
        if self._count > len(names):
            names[REST] = "Other pixels" if names else config.name
        self.lights = names if mode.effects else {}
        """In mode "effects", each fixture's light: its key and its name."""
        slots = dmx.slots(self._count, config.colors)
        self.size = len(slots)
        self.fixtures = (self.size - mode.dimmer) // mode.width
        starts = np.flatnonzero(np.diff(slots // SLOTS, prepend=-1)).tolist()
        places = (slots[starts] + dmx.universe * SLOTS).tolist()
        self.windows = tuple(
            Window(place // SLOTS, place % SLOTS, stop - start, start)
            for place, start, stop in zip(places, starts, [*starts[1:], self.size], strict=True)
        )

    def universes(self, protocol: str) -> range:
        """Return the number that a protocol gives each window's universe."""
        shift = self._dmx.first_universe(protocol) - self._dmx.universe
        return range(self.windows[0].universe + shift, self.windows[-1].universe + shift + 1)

    @cached_property
    def fixture_of(self) -> Indices:
        """The fixture, from 0, of each pixel of the picture, or -1. Not for mode "effects"."""
        dmx = self._dmx
        lit = self._count - dmx.null_pixels
        fixtures = np.zeros(lit, np.intp) if self.mode.single else _positions(dmx, lit) // dmx.group
        fixtures = np.pad(fixtures, (dmx.null_pixels, 0), constant_values=-1)
        return fixtures[self._config.picture.wire] if dmx.wired else fixtures

    @cached_property
    def _index(self) -> Indices:
        mode, fixtures = self.mode, self.fixture_of
        index = mode.dimmer + fixtures * mode.width + np.arange(mode.colors)[:, None] * mode.depth
        # Null pixels point just past the run, where `pick` puts a constant.
        return np.where(fixtures < 0, self.size, index)

    def pick(self, run: bytes, byte: int = 0, null: bytes = b"\0") -> Bytes:
        """Return one byte of each colour, 0 the coarse and 1 the fine, shaped (colours, pixels)."""
        return np.frombuffer(run + null * 2, np.uint8, offset=byte).take(self._index)

    def slot(self, place: int) -> Slot:
        """Describe the slot at a place in the run."""
        mode = self.mode
        if place < mode.dimmer:
            return Slot("dimmer", False, "Dimmer")
        fixture, offset = divmod(place - mode.dimmer, mode.width)
        if mode.effects:
            kind, owner = EFFECT_SLOTS[offset], [*self.lights.values()][fixture]
            label = f"{owner} {kind}" if self._config.segment else kind.capitalize()
            return Slot(kind, False, label, DEFAULTS.get(kind, 0), RANGES.get(kind, ()))
        color, fine = divmod(offset, mode.depth)
        kind, noun = COLOR_SLOTS[color], "Pixel" if self._dmx.group == 1 else "Group"
        label = kind.capitalize() if mode.single else f"{noun} {fixture + 1} {kind}"
        return Slot(kind, bool(fine), label + " fine" * fine)


def _positions(dmx: DmxConfig, count: int) -> Indices:
    """Return each pixel's place in the desk's order."""
    places = np.arange(count)
    if dmx.reverse:
        places = places[::-1]
    if dmx.zigzag:
        rows, columns = np.divmod(places, dmx.zigzag)
        row_ends = np.minimum((rows + 1) * dmx.zigzag, count) - 1
        places = np.where(rows % 2, row_ends - columns, places)
    return places


class LiveFrame(NamedTuple):
    """The winning slots at one moment. Only a frame that is shown is merged and patched."""

    patch: Patch
    layers: bytes  # One or more runs, end to end. On each slot the highest level shows,
    wins: bytes | None = None  # leaving out those that have a zero here.
    mask: bytes | None = None  # Zero for each slot that gives way to the light.
    held: bool = False  # The stream is lost, and this is what `on_loss` leaves.
    rgb: bool = False  # Its senders declare pixels without white, whatever the mode has.

    @property
    def run(self) -> bytes:
        """The merged slots."""
        if self.wins is None and len(self.layers) == self.patch.size:
            return self.layers
        offers = np.frombuffer(self.layers, np.uint8)
        if self.wins:
            offers = offers * np.frombuffer(self.wins, np.uint8)
        return bytes(offers.reshape(-1, self.patch.size).max(axis=0).tobytes())

    @property
    def fine(self) -> bool:
        """Whether colours have 16 bits."""
        return self.patch.mode.depth == 2

    def cues(self) -> tuple[Cue, ...] | None:
        """Return a cue for each light that the stream has, or None in a mode of colours."""
        if not self.patch.mode.effects:
            return None
        run, width = self.run, self.patch.mode.width
        return tuple(
            read_cue(light, run[at : at + width])
            for light, at in zip(self.patch.lights, range(0, len(run), width), strict=True)
            if self.mask is None or 1 in self.mask[at : at + width]
        )

    def levels(self) -> Bytes | Planes:
        """Return shape (colours, pixels): bytes, or 0 to 1 in 16-bit and dimmer modes."""
        run, colors = self.run, 3 if self.rgb else 4
        coarse = self.patch.pick(run)[:colors]
        if not (self.fine or self.patch.mode.dimmer):
            return coarse
        levels = coarse.astype(np.float32)
        if self.fine:
            levels *= 256
            levels += self.patch.pick(run, 1)[:colors]
            levels /= 65535
        else:
            levels *= run[0]
            levels /= 255 * 255
        return levels

    @property
    def driven(self) -> NDArray[np.bool_] | None:
        """Which pixels the stream has, or None if it has them all."""
        if self.mask is None:
            return None
        slots = [self.patch.pick(self.mask, byte, b"\1") for byte in range(self.patch.mode.depth)]
        return np.asarray(np.any(slots, axis=(0, 1)))
