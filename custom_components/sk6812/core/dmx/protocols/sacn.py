"""Parse sACN (ANSI E1.31), ratified and draft 0.2."""

from struct import Struct

from ...settings.dmx import LAST_UNIVERSE, SLOTS
from .packets import MAX_PRIORITY, Data, MalformedError, Sync

PORT = 5568
PREVIEW = 0x80
TERMINATED = 0x40
PRIORITIES = 0xDD  # The start code of ETC's per-address priority.

_PREAMBLE = b"\0\x10\0\0ASC-E1.17\0\0\0"
_ROOT_DRAFT, _ROOT_DATA, _ROOT_EXTENDED = b"\0\0\0\3", b"\0\0\0\4", b"\0\0\0\x08"
_FRAMING_SYNC, _FRAMING_DATA, _FRAMING_DISCOVERY = 1, 2, 2

# Each layer's flags and length are skipped: senders get them wrong, and the count says enough.
_DATA = Struct(">16s2x4s16s2xI64sBHBBH2x6sHB")
_DRAFT = Struct(">22x16s2xI32sBBH2x2sHHH")
_EXTENDED = Struct(">22x16s2xIBH2x")


def parse(datagram: bytes) -> Data | Sync | None:
    """Return the packet, or None for one that a receiver has no use for."""
    if len(datagram) < _DATA.size:
        return _other(datagram)
    head, root, cid, vector, name, priority, sync, sequence, options, universe, dmp, count, code = (
        _DATA.unpack_from(datagram)
    )
    if root != _ROOT_DATA:
        return _other(datagram)
    if head != _PREAMBLE or vector != _FRAMING_DATA or dmp != b"\x02\xa1\0\0\0\1":
        raise MalformedError
    slots = _slots(datagram, _DATA.size, count - 1, universe, priority)
    sync = sync if sync <= LAST_UNIVERSE else 0
    return Data("sacn", universe, slots, priority, sequence, sync, cid, name, code, options)


def _other(datagram: bytes) -> Data | Sync | None:
    """Parse all that is not a ratified data packet."""
    if datagram[:16] == _PREAMBLE:
        root, size = datagram[18:22], len(datagram)
        if root == _ROOT_EXTENDED and size >= _EXTENDED.size:
            return _extended(datagram)
        if root == _ROOT_DRAFT and size >= _DRAFT.size:
            return _draft(datagram)
    raise MalformedError


def _draft(datagram: bytes) -> Data:
    cid, vector, name, priority, sequence, universe, dmp, code, step, count = _DRAFT.unpack_from(
        datagram
    )
    if vector != _FRAMING_DATA or dmp != b"\x02\xa1" or step != 1:
        raise MalformedError
    slots = _slots(datagram, _DRAFT.size, count, universe, priority)
    return Data("sacn", universe, slots, priority, sequence, 0, cid, name, code)


def _slots(datagram: bytes, start: int, count: int, universe: int, priority: int) -> bytes:
    """Check what both formats have in common, and return the slots."""
    slots = datagram[start : start + count]
    if len(slots) == count <= SLOTS and 0 < universe <= LAST_UNIVERSE and priority <= MAX_PRIORITY:
        return slots
    raise MalformedError


def _extended(datagram: bytes) -> Sync | None:
    cid, vector, sequence, address = _EXTENDED.unpack_from(datagram)
    if vector == _FRAMING_SYNC:
        return Sync("sacn", address, sequence, cid) if address else None
    if vector == _FRAMING_DISCOVERY:
        return None
    raise MalformedError
