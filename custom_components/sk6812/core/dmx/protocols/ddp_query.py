"""Parse DDP's queries, and build their replies."""

from struct import Struct
from typing import NamedTuple

from .packets import MalformedError

CONFIG, STATUS = 250, 251

_HEADER = Struct(">BBBBIH")
_VERSION_MASK, _VERSION_1 = 0xC0, 0x40
_REPLY, _QUERY, _PUSH = 0x04, 0x02, 0x01
_SEQUENCE = 0x0F


class Query(NamedTuple):
    """Asks to read one of a display's IDs."""

    id: int
    sequence: int


def parse(datagram: bytes) -> Query | None:
    """Return the query, or None for any other packet."""
    if len(datagram) < _HEADER.size or datagram[0] & _VERSION_MASK != _VERSION_1:
        raise MalformedError
    flags, sequence, _, asked, _, _ = _HEADER.unpack_from(datagram)
    return Query(asked, sequence & _SEQUENCE) if flags & (_QUERY | _REPLY) == _QUERY else None


def reply(query: Query, data: bytes) -> bytes:
    """Return the whole answer in one packet. With no data it says that the ID cannot be read."""
    flags = _VERSION_1 | _REPLY | _PUSH
    return _HEADER.pack(flags, query.sequence, 0, query.id, 0, len(data)) + data
