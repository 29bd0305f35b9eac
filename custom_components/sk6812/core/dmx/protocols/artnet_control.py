"""The Art-Net 4 packets that carry no levels: polls, ArtAddress and RDM, and their answers."""

from collections.abc import Iterator, Sequence
from struct import Struct
from typing import NamedTuple, TypeAlias

from ...settings.dmx import LAST_ARTNET_UNIVERSE
from . import rdm
from .artnet import ID, PORT
from .packets import MalformedError

MAKER = 0x7FF0  # ESTA's code for prototypes.
SHORT_NAME_SIZE, LONG_NAME_SIZE = 17, 63
MAX_BIND_INDEX = 255

_OP_POLL, _OP_POLL_REPLY, _OP_ADDRESS = b"\0\x20", b"\0\x21", b"\0\x60"
_OP_TOD_REQUEST, _OP_TOD_DATA, _OP_TOD_CONTROL, _OP_RDM = b"\0\x80", b"\0\x81", b"\0\x82", b"\0\x83"
_LEAST_SIZE = {
    _OP_POLL: 14,
    _OP_ADDRESS: 107,
    _OP_TOD_REQUEST: 24,
    _OP_TOD_CONTROL: 24,
    _OP_RDM: 24,
}
_VERSION, _RDM_VERSION = 14, 1
_TARGETED = 0x20
_PROGRAM = 0x80
_MAX_ADDRESSES, _MAX_UIDS = 32, 200

_ADDRESS = Struct(">12xBB18s64s4xB3xBxB")
_POLL_REPLY = Struct(">8s2s4s2s2sBBHxB2s18s64s64sHB7xB7xB10x6s4sBBB3xB6s2xH11x")
_TOD_DATA = Struct(">8s2sHBB6xBBxBHBB")
_RDM = Struct(">8s2sHB8xBxB")

# ArtAddress's commands, and Status3's bits for loss. The light's own look stands for the scene.
_LOCATE = {2: False, 3: False, 4: True}
_ON_LOSS = {8: "hold", 9: "black", 11: "restore"}
_FAILSAFE = {"hold": 0x00, "black": 0x40, "restore": 0xC0}


class Poll(NamedTuple):
    """Asks who takes Art-Net on a range of universes."""

    first: int
    last: int


class Address(NamedTuple):
    """Changes one port. Empty names and None leave things as they are."""

    bind_index: int
    short_name: bytes
    long_name: bytes
    universe_mask: int  # The bits of the universe that are given,
    universe_bits: int  # and their values.
    locate: bool | None
    on_loss: str | None

    def moved(self, universe: int) -> int:
        """Return the universe that a port on this one is sent to."""
        return universe & ~self.universe_mask | self.universe_bits


class TodRequest(NamedTuple):
    """Asks for the table of RDM devices of each of these universes."""

    universes: frozenset[int]


class Rdm(NamedTuple):
    """Carries an RDM request to a universe."""

    universe: int
    message: rdm.Message


Control: TypeAlias = Poll | Address | TodRequest | Rdm


def parse(datagram: bytes) -> Control | None:
    """Return the packet, or None for one that asks nothing of a node."""
    opcode = datagram[8:10]
    if datagram[:8] != ID or len(datagram) < _LEAST_SIZE.get(opcode, 12):
        raise MalformedError
    if opcode == _OP_POLL:
        if datagram[12] & _TARGETED and len(datagram) >= 18:
            return Poll(int.from_bytes(datagram[16:18]), int.from_bytes(datagram[14:16]))
        return Poll(0, LAST_ARTNET_UNIVERSE)
    if opcode == _OP_ADDRESS:
        return _address(datagram)
    return _rdm_packet(opcode, datagram) if opcode in _LEAST_SIZE else None


def _address(datagram: bytes) -> Address:
    net, index, short_name, long_name, port, sub_net, command = _ADDRESS.unpack_from(datagram)
    mask = bits = 0
    for value, field, shift in (net, 0x7F, 8), (sub_net, 0x0F, 4), (port, 0x0F, 0):
        if value & _PROGRAM:
            mask |= field << shift
            bits |= (value & field) << shift
    return Address(
        max(index, 1),  # Controllers older than Art-Net 4 send 0.
        short_name.partition(b"\0")[0],
        long_name.partition(b"\0")[0],
        mask,
        bits,
        _LOCATE.get(command),
        _ON_LOSS.get(command),
    )


def _rdm_packet(opcode: bytes, datagram: bytes) -> TodRequest | Rdm | None:
    net, command, low = datagram[21:24]
    rest = datagram[24:]
    if opcode == _OP_TOD_CONTROL:  # Whatever it asks, the table is its answer.
        return TodRequest(frozenset([net << 8 | low]))
    if command:
        return None
    if opcode == _OP_TOD_REQUEST:
        count = low
        if count > min(len(rest), _MAX_ADDRESSES):
            raise MalformedError
        return TodRequest(frozenset(net << 8 | address for address in rest[:count]))
    message = rdm.parse(rest)
    return Rdm(net << 8 | low, message) if message else None


class PollReply(NamedTuple):
    """One output port, as a desk's list of nodes shows it."""

    own_address: bytes
    mac: bytes
    version: bytes  # Major and minor.
    bind_index: int
    universe: int
    short_name: bytes
    long_name: bytes
    report: bytes
    locating: bool
    sending: bool
    merging: bool
    on_loss: str
    refresh_hz: int
    uid: bytes | None  # None while RDM is off, and with it all settings from the network.

    def pack(self) -> bytes:
        """Return the ArtPollReply."""
        settable = self.uid is not None
        return _POLL_REPLY.pack(
            ID,
            _OP_POLL_REPLY,
            self.own_address,
            PORT.to_bytes(2, "little"),
            self.version,
            self.universe >> 8,
            self.universe >> 4 & 15,
            0x00FF,  # The OEM code for an unregistered product.
            # Indicators: locate or normal. Addresses: from the network, with RDM, or set here.
            (0x40 if self.locating else 0xC0) | (0x22 if settable else 0x10),
            MAKER.to_bytes(2, "little"),
            self.short_name,
            self.long_name,
            self.report,
            1,  # One port a reply: xLights reads only the first.
            0x80,  # It outputs DMX.
            0x80 * self.sending | 0x08 * self.merging,
            self.universe & 255,  # Four bits are specified, but olad wants the sub-net too.
            self.mac,
            self.own_address,
            self.bind_index,
            0x08,  # 15-bit addresses.
            0x40 if settable else 0xC0,  # Continuous output, and whether RDM is off.
            _FAILSAFE[self.on_loss] | 0x20 * settable,
            self.uid or b"",
            self.refresh_hz,
        )


def tod_data(universe: int, bind_index: int, uids: Sequence[bytes]) -> Iterator[bytes]:
    """Yield the ArtTodData packets of a universe's table. An empty table takes one."""
    for block, start in enumerate(range(0, len(uids) or 1, _MAX_UIDS)):
        part = uids[start : start + _MAX_UIDS]
        fields = 1, bind_index, *divmod(universe, 256), len(uids), block, len(part)
        yield _TOD_DATA.pack(ID, _OP_TOD_DATA, _VERSION, _RDM_VERSION, *fields) + b"".join(part)


def rdm_reply(universe: int, frame: bytes) -> bytes:
    """Return the ArtRdm that carries a response."""
    return _RDM.pack(ID, _OP_RDM, _VERSION, _RDM_VERSION, *divmod(universe, 256)) + frame
