"""Parse DDP, and turn its frame buffer into a strip's universes."""

from dataclasses import dataclass, field
from math import inf
from struct import Struct

import numpy as np

from ...settings.dmx import Mode
from ..merge.streams import MAX_SOURCES, TIMEOUT_S
from ..patch import Patch
from .packets import Chunk, Data, MalformedError

PORT = 4048

_HEADER = Struct(">BxBBIH")
_VERSION_MASK, _VERSION_1 = 0xC0, 0x40
_TIMECODE, _PUSH = 0x10, 0x01
_NOT_PIXELS = 0x0E  # Storage, reply and query.
_DISPLAYS = (0, 1, 255)
_COLORS = {0x0B: 3, 0x1B: 4}
_PUSH_TIMEOUT_S = 1.0


def parse(datagram: bytes) -> Chunk | None:
    """Return the packet, or None for one that carries no pixels."""
    if len(datagram) < _HEADER.size:
        raise MalformedError
    flags, kind, destination, offset, length = _HEADER.unpack_from(datagram)
    if flags & _VERSION_MASK != _VERSION_1:
        raise MalformedError
    if flags & _NOT_PIXELS or destination not in _DISPLAYS:
        return None
    start = _HEADER.size + (4 if flags & _TIMECODE else 0)
    if start + length > len(datagram):
        raise MalformedError
    return Chunk(offset, datagram[start : start + length], bool(flags & _PUSH), _COLORS.get(kind))


@dataclass(slots=True)
class _Buffer:
    """The strip's part of one sender's frame, as far as it has been written."""

    colors: int
    data: bytearray = field(default_factory=bytearray)
    written: float = -inf
    pushed: float = -inf


class Assembler:
    """Keeps each sender's frame buffer for one strip."""

    def __init__(self, patch: Patch, offset: int) -> None:
        self._patch = patch
        self._offset = offset
        self._plain = patch.mode == Mode(patch.mode.colors)
        self._buffers: dict[str, _Buffer] = {}

    def write(self, chunk: Chunk, address: str, now: float) -> list[Data] | None:
        """Return the universes to show after this chunk, or None if there are too many senders."""
        self._buffers = {
            sender: buffer
            for sender, buffer in self._buffers.items()
            if now - buffer.written < TIMEOUT_S["ddp"]
        }
        own = self._patch.mode.colors
        colors = (self._plain and chunk.colors) or own
        size = self._patch.size * colors // own
        start = chunk.offset - self._offset
        data = chunk.data[max(-start, 0) : max(size - start, 0)]
        buffer = self._buffers.get(address)
        if data:
            if buffer is None and len(self._buffers) >= MAX_SOURCES:
                return None
            if buffer is None or buffer.colors != colors:
                buffer = self._buffers[address] = _Buffer(colors)
            start = max(start, 0)
            buffer.data.extend(bytes(max(start - len(buffer.data), 0)))
            buffer.data[start : start + len(data)] = data
            buffer.written = now
        if buffer is None:
            return []
        if chunk.push:
            buffer.pushed = now
        elif not data or now - buffer.pushed < _PUSH_TIMEOUT_S:
            return []
        return self._universes(_convert(bytes(buffer.data), buffer.colors, own))

    def _universes(self, run: bytes) -> list[Data]:
        return [
            Data("ddp", universe, bytes(first) + run[start : start + size])
            for universe, first, size, start in self._patch.windows
            if start < len(run)
        ]


def _convert(data: bytes, given: int, wanted: int) -> bytes:
    """Give RGB pixels a dark white, or add white to the three colours."""
    if given == wanted:
        return data
    pixels = np.frombuffer(data, np.uint8, len(data) - len(data) % given).reshape(-1, given)
    if wanted > given:
        return np.pad(pixels, ((0, 0), (0, 1))).tobytes()
    colors, white = pixels[:, :3], pixels[:, 3:]
    return bytes((np.minimum(colors, 255 - white) + white).tobytes())
