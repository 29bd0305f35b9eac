"""Parse Art-Net 4's data and sync packets."""

from struct import Struct

from ...settings.dmx import LAST_ARTNET_UNIVERSE, SLOTS
from .packets import DEFAULT_PRIORITY, Data, MalformedError, Sync

PORT = 6454

ID = b"Art-Net\0"
_OP_DMX, _OP_SYNC = b"\0\x50", b"\0\x52"
_SYNC_ADDRESS = 1  # ArtSync has no address: it releases all of its sender's universes.
_DMX = Struct(">12xBcBBH")


def parse(datagram: bytes) -> Data | Sync | None:
    """Return the packet, or None for one of another kind."""
    if datagram[:8] != ID or len(datagram) < 12:
        raise MalformedError
    opcode = datagram[8:10]
    if opcode == _OP_DMX:
        return _dmx(datagram)
    if opcode != _OP_SYNC:
        return None
    if len(datagram) < 14:
        raise MalformedError
    return Sync("artnet", _SYNC_ADDRESS)


def _dmx(datagram: bytes) -> Data:
    if len(datagram) < _DMX.size:
        raise MalformedError
    sequence, port, low, net, length = _DMX.unpack_from(datagram)
    universe = net << 8 | low
    if length > SLOTS or universe > LAST_ARTNET_UNIVERSE:
        raise MalformedError
    slots = datagram[_DMX.size : _DMX.size + length]
    return Data("artnet", universe, slots, DEFAULT_PRIORITY, sequence or None, _SYNC_ADDRESS, port)
