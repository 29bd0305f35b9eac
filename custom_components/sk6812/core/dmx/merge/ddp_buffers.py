"""Turn each DDP sender's frame buffer into a strip's universes."""

from dataclasses import dataclass, field
from math import inf

import numpy as np

from ...settings.dmx import Mode
from ..patch import Patch
from ..protocols.ddp import PIXEL_TYPES, UNDECLARED
from ..protocols.packets import Chunk, Data
from .streams import MAX_SOURCES, TIMEOUT_S
from .timing import frame_due

_PUSH_TIMEOUT_S = 1.0


@dataclass(slots=True)
class _Buffer:
    """The strip's part of one sender's frame, as far as it has been written."""

    declared: Mode | None
    lowest: int  # The lowest offset that its chunks have had.
    data: bytearray = field(default_factory=bytearray)
    written: float = -inf
    pushed: float = -inf
    unshown_since: float = inf


class DdpBuffers:
    """Keeps each sender's frame buffer for one strip."""

    def __init__(self, patch: Patch, offset: int) -> None:
        self._patch = patch
        self._offset = offset
        self._buffers: dict[str, _Buffer] = {}
        self.due: dict[str, float] = {}
        """When the frame of each sender that has one waiting should be taken."""

    def reads(self, chunk: Chunk) -> bool:
        """Say whether the strip can show the type of data that a chunk declares."""
        if chunk.data_type in UNDECLARED or not chunk.data:
            return True
        return chunk.data_type in PIXEL_TYPES and not self._patch.mode.effects

    def part(self, chunk: Chunk) -> bytes:
        """Return the bytes of a chunk that are the strip's."""
        declared, start = PIXEL_TYPES.get(chunk.data_type), chunk.offset - self._offset
        patch = self._patch
        size = patch.size if not declared or patch.mode.effects else patch.fixtures * declared.width
        return chunk.data[max(-start, 0) : max(size - start, 0)]

    def write(self, chunk: Chunk, address: str, now: float) -> bool:
        """Take a chunk, unless there are too many senders."""
        for sender, old in list(self._buffers.items()):
            if now - old.written >= TIMEOUT_S["ddp"] and sender not in self.due:
                del self._buffers[sender]
        buffer, declared = self._buffers.get(address), PIXEL_TYPES.get(chunk.data_type)
        if data := self.part(chunk):
            if buffer is None and len(self._buffers) >= MAX_SOURCES:
                return False
            if buffer is None or buffer.declared != declared:
                buffer = self._buffers[address] = _Buffer(declared, chunk.offset)
            elif chunk.offset < buffer.lowest:
                buffer.lowest = chunk.offset
            start = max(chunk.offset - self._offset, 0)
            buffer.data.extend(bytes(max(start - len(buffer.data), 0)))
            buffer.data[start : start + len(data)] = data
            buffer.written, buffer.unshown_since = now, min(buffer.unshown_since, now)
        if buffer and chunk.push:
            buffer.pushed = self.due[address] = now
        elif buffer and data and now - buffer.pushed >= _PUSH_TIMEOUT_S:
            self.due[address] = frame_due(buffer.unshown_since, now, len(self._patch.windows))
        return True

    def late_starts(self) -> dict[str, int]:
        """Return the first offset of each sender that has never written the strip's first byte."""
        return {a: b.lowest for a, b in self._buffers.items() if b.lowest > self._offset}

    def take(self, address: str) -> tuple[list[Data], bool]:
        """Return a sender's universes, and whether it declares pixels that have no white."""
        del self.due[address]
        buffer = self._buffers[address]
        buffer.unshown_since = inf
        run, declared = bytes(buffer.data), buffer.declared
        if declared:
            run = _convert(run, declared, self._patch.mode)
        universes = [
            Data("ddp", universe, bytes(first) + run[start : start + size])
            for universe, first, size, start in self._patch.windows
            if start < len(run)
        ]
        return universes, declared is not None and declared.colors < 4


def _convert(data: bytes, given: Mode, wanted: Mode) -> bytes:
    """Return the slots that show these pixels: a dimmer is at full, and a missing white dark."""
    if given == wanted:
        return data
    whole = len(data) // given.width * given.colors
    levels = np.frombuffer(data, f">u{given.depth}", whole).reshape(-1, given.colors)
    levels = levels * np.uint32(257 if given.depth == 1 else 1)
    pixels = np.zeros((len(levels), wanted.colors), np.uint32)
    pixels[:, :3] = levels[:, :3]
    if given.colors == wanted.colors == 4:
        pixels[:, 3] = levels[:, 3]
    elif given.colors == 4:
        pixels = np.minimum(pixels + levels[:, 3:], 65535)
    if wanted.depth == 1:
        pixels = (pixels + 128) // 257
    return b"\xff" * wanted.dimmer + pixels.astype(f">u{wanted.depth}").tobytes()
