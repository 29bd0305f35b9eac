"""Parse DDP's pixel data."""

from struct import Struct

from ...settings.dmx import Mode
from .packets import Chunk, MalformedError

PORT = 4048
DISPLAYS = (0, 1, 255)
"""The destinations that mean a device's own pixels."""

UNDECLARED = (0x00, 0x01, 0x03)
"""The data types that leave the meaning of the bytes to the receiver."""

# Bits 5-3 name grey, RGB or RGBW, and bits 2-0 a colour's size: unsaid, 8 bits or 16.
PIXEL_TYPES = {
    kind << 3 | size: Mode(colors, depth)
    for kind, colors in ((4, 1), (1, 3), (3, 4))
    for size, depth in ((0, 1), (3, 1), (4, 2))
}

_HEADER = Struct(">BxBBIH")
_VERSION_MASK, _VERSION_1 = 0xC0, 0x40
_TIMECODE, _PUSH = 0x10, 0x01
_NOT_PIXELS = 0x0E  # Storage, reply and query.
_JSON_DESTINATIONS = (246, 250, 251)  # Control, config and status.


def parse(datagram: bytes) -> Chunk | None:
    """Return the packet, or None for one that carries no pixels."""
    if len(datagram) < _HEADER.size:
        raise MalformedError
    flags, data_type, destination, offset, length = _HEADER.unpack_from(datagram)
    if flags & _VERSION_MASK != _VERSION_1:
        raise MalformedError
    if flags & _NOT_PIXELS or destination in _JSON_DESTINATIONS:
        return None
    start = _HEADER.size + (4 if flags & _TIMECODE else 0)
    if start + length > len(datagram):
        raise MalformedError
    data = datagram[start : start + length]
    return Chunk(offset, data, bool(flags & _PUSH), data_type, destination)
