"""Parse Art-Net 4, and answer its polls."""

import random
from collections.abc import Iterable, Iterator
from itertools import groupby
from math import inf
from struct import Struct
from typing import NamedTuple

from ...settings.dmx import LAST_ARTNET_UNIVERSE, SLOTS
from .packets import DEFAULT_PRIORITY, Data, MalformedError, Poll, Sync

PORT = 6454

_ID = b"Art-Net\0"
_OP_POLL, _OP_REPLY, _OP_DMX, _OP_SYNC = b"\0\x20", b"\0\x21", b"\0\x50", b"\0\x52"
_TARGETED = 0x20
_SYNC_ADDRESS = 1  # ArtSync has no address: it releases all of its sender's universes.
_DMX = Struct(">12xBxBBH")
_REPLY = Struct(">8s2s4s2s2xBBHxB2s18s64s64sH4s4x4s4x4s13x4sBB4s22x")
_REPLY_PORTS = 4
_MAX_POLLS = 16  # A second. Replies are larger than polls, so they must not follow a flood.
_REPLY_WITHIN_S = 0.5


def parse(datagram: bytes) -> Data | Sync | Poll | None:
    """Return the packet, or None for one that a receiver has no use for."""
    if datagram[:8] != _ID or len(datagram) < 12:
        raise MalformedError
    opcode = datagram[8:10]
    if opcode == _OP_DMX:
        return _dmx(datagram)
    if opcode not in (_OP_SYNC, _OP_POLL):
        return None
    if len(datagram) < 14:
        raise MalformedError
    if opcode == _OP_SYNC:
        return Sync("artnet", _SYNC_ADDRESS)
    if datagram[12] & _TARGETED and len(datagram) >= 18:
        return Poll(int.from_bytes(datagram[16:18]), int.from_bytes(datagram[14:16]))
    return Poll(0, LAST_ARTNET_UNIVERSE)


def _dmx(datagram: bytes) -> Data:
    if len(datagram) < _DMX.size:
        raise MalformedError
    sequence, low, net, length = _DMX.unpack_from(datagram)
    universe = net << 8 | low
    if length > SLOTS or universe > LAST_ARTNET_UNIVERSE:
        raise MalformedError
    slots = datagram[_DMX.size : _DMX.size + length]
    return Data("artnet", universe, slots, DEFAULT_PRIORITY, sequence or None, _SYNC_ADDRESS)


class Output(NamedTuple):
    """A universe that a strip takes, as a desk's list of nodes shows it."""

    strip: str
    universe: int
    active: bool


def replies(outputs: Iterable[Output], poll: Poll, own_address: bytes) -> Iterator[bytes]:
    """Yield ArtPollReply packets. One holds up to four universes of one sub-net."""
    blocks = groupby(outputs, lambda output: (output.strip, output.universe // _REPLY_PORTS))
    for index, (_, block) in zip(range(1, 256), blocks, strict=False):
        ports = list(block)
        if any(poll.first <= port.universe <= poll.last for port in ports):
            yield _reply(ports, index, own_address)


def _reply(ports: list[Output], bind_index: int, own_address: bytes) -> bytes:
    name, universe, _ = ports[0]
    return _REPLY.pack(
        _ID,
        _OP_REPLY,
        own_address,
        PORT.to_bytes(2, "little"),
        universe >> 8,
        universe >> 4 & 15,
        0x00FF,  # The OEM code for an unregistered product.
        0xD0,  # Indicators normal; addresses are set on the node.
        b"\xf0\x7f",  # The ESTA code for prototypes.
        name.encode("ascii", "replace")[:17],
        f"sk6812 {name}".encode("ascii", "replace")[:63],
        b"#0001 [0000] Ready",
        len(ports),
        b"\x80" * len(ports),  # Each port outputs DMX.
        bytes(0x80 * port.active for port in ports),
        # Only the low four bits are specified, but olad looks for the sub-net in the others.
        bytes(port.universe & 255 for port in ports),
        own_address,
        bind_index,
        0x08,  # 15-bit addresses.
        b"\xc0" * len(ports),  # No RDM; continuous output.
    )


class Asker(NamedTuple):
    """Who polled, for what, and which of our addresses they reach."""

    address: str
    poll: Poll
    own_address: bytes


class PollQueue:
    """Delays each answer at random, so that a rig's nodes do not all reply at once."""

    def __init__(self) -> None:
        self._asked: dict[Asker, float] = {}
        self._waiting: dict[Asker, float] = {}
        self.due = inf

    def add(self, asker: Asker, now: float) -> None:
        """Queue an answer, unless this asker or too many others asked in the last second."""
        self._asked = {other: at for other, at in self._asked.items() if now - at < 1}
        if asker not in self._asked and len(self._asked) < _MAX_POLLS:
            self._asked[asker] = now
            self._waiting[asker] = now + random.uniform(0, _REPLY_WITHIN_S)
            self.due = min(self._waiting.values())

    def take(self, now: float) -> list[Asker]:
        """Return those whose answer is due."""
        ready = [asker for asker, due in self._waiting.items() if due <= now]
        for asker in ready:
            del self._waiting[asker]
        self.due = min(self._waiting.values(), default=inf)
        return ready
