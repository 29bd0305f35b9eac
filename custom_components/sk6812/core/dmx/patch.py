"""How slots fall on pixels, compiled once into an index array."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bytes, Planes
from ..interface.state import PatchRow
from ..settings.dmx import SLOTS, DmxConfig
from ..settings.strip import StripConfig


class Window(NamedTuple):
    """The slots of one universe that a strip uses. Laid end to end, its windows are its run."""

    universe: int
    first: int  # From 0.
    size: int
    start: int  # Its place in the run.


class Patch:
    """A strip's windows, and the place in their run of each colour of each pixel."""

    def __init__(self, config: StripConfig) -> None:
        dmx = config.dmx or DmxConfig()
        mode = self.mode = dmx.mode_for(config.colors)
        slots = dmx.slots(config.pixels, config.colors)
        self.size = len(slots)
        _, starts, sizes = np.unique(slots // SLOTS, return_index=True, return_counts=True)
        self.windows = tuple(
            Window(*divmod(int(slots[start]), SLOTS), int(size), int(start))
            for start, size in zip(starts, sizes, strict=True)
        )
        lit = config.pixels - dmx.null_pixels
        fixtures = np.zeros(lit, np.intp) if mode.single else _positions(dmx, lit) // dmx.group
        # Null pixels point just past the run, where `pick` puts a constant.
        self._index = np.full((mode.colors, config.pixels), self.size, np.intp)
        self._index[:, dmx.null_pixels :] = (
            mode.dimmer + fixtures * mode.width + np.arange(mode.colors)[:, None] * mode.depth
        )

    def pick(self, run: bytes, byte: int = 0, null: bytes = b"\0") -> Bytes:
        """Return one byte of each colour, 0 the coarse and 1 the fine, shaped (colours, pixels)."""
        return np.frombuffer(run + null * 2, np.uint8, offset=byte).take(self._index)


def _positions(dmx: DmxConfig, count: int) -> NDArray[np.intp]:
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
    """The merged slots at one moment. The patch is applied only to frames that are shown."""

    patch: Patch
    run: bytes
    mask: bytes | None = None  # Zero for each slot that gives way to the light.
    held: bool = False  # The stream is lost, and this is what `on_loss` leaves.

    @property
    def fine(self) -> bool:
        """Whether colours have 16 bits."""
        return self.patch.mode.depth == 2

    def levels(self) -> Bytes | Planes:
        """Return shape (colours, pixels): bytes, or 0 to 1 in 16-bit and dimmer modes."""
        coarse = self.patch.pick(self.run)
        if not (self.fine or self.patch.mode.dimmer):
            return coarse
        levels = coarse.astype(np.float32)
        if self.fine:
            levels *= 256
            levels += self.patch.pick(self.run, 1)
            levels /= 65535
        else:
            levels *= self.run[0]
            levels /= 255 * 255
        return levels

    @property
    def driven(self) -> NDArray[np.bool_] | None:
        """Which pixels the stream has, or None if it has them all."""
        if self.mask is None:
            return None
        slots = [self.patch.pick(self.mask, byte, b"\1") for byte in range(self.patch.mode.depth)]
        return np.asarray(np.any(slots, axis=(0, 1)))


def patch_table(config: StripConfig) -> tuple[PatchRow, ...]:
    """Return what an operator types into the desk, a row a universe."""
    if config.dmx is None:
        return ()
    patch = Patch(config)
    return tuple(
        PatchRow(
            universe=window.universe,
            first_slot=window.first + 1,
            last_slot=window.first + window.size,
            content=_content(patch, window),
        )
        for window in patch.windows
    )


def _content(patch: Patch, window: Window) -> str:
    mode = patch.mode
    parts = ["dimmer"] if mode.dimmer and window.start == 0 else []
    start = max(window.start - mode.dimmer, 0)
    stop = window.start + window.size - mode.dimmer
    if stop > start:
        kind = ("16-bit " if mode.depth == 2 else "") + "RGBW"[: mode.colors]
        first, last = start // mode.width + 1, (stop - 1) // mode.width + 1
        numbers = f"fixture {first}" if first == last else f"fixtures {first}-{last}"
        parts.append(f"{kind} for the whole strip" if mode.single else f"{kind} {numbers}")
        if start % mode.width:
            parts.append(f"fixture {first} begins in the universe before")
        if stop % mode.width:
            parts.append(f"fixture {last} runs on into the next")
    return ", ".join(parts)
