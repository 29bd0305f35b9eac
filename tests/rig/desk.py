"""A desk's side of RDM, ArtAddress and discovery, sharing nothing with the product's parsers."""

import json
import socket
import struct
from dataclasses import dataclass
from types import SimpleNamespace

from .packets import ARTNET_PORT, DDP_PORT, art_poll
from .waiting import TIMEOUT_S

GET, SET = 0x20, 0x30
ACK, NACK, OVERFLOW = 0, 2, 3
EVERYONE = b"\xff" * 6
DESK_UID = bytes.fromhex("7a7000000001")

SUPPORTED, DEVICE_INFO, MODEL, LABEL, VERSION = 0x50, 0x60, 0x80, 0x82, 0xC0
PERSONALITY, PERSONALITY_DESCRIPTION, START_ADDRESS = 0xE0, 0xE1, 0xF0
SLOT_INFO, SLOT_DESCRIPTION, SLOT_DEFAULTS = 0x120, 0x121, 0x122
SENSOR_DEFINITION, SENSOR_VALUE, IDENTIFY = 0x200, 0x201, 0x1000
STATUS, CONFIG = 251, 250


def _artnet(opcode, body):
    return b"Art-Net\0" + opcode.to_bytes(2, "little") + b"\0\x0e" + body


def rdm(uid, pid, data=b"", *, command=GET, sub_device=0, transaction=0, source=DESK_UID):
    """An RDM request without its start code."""
    fields = struct.pack(">BBBHBHB", transaction, 1, 0, sub_device, command, pid, len(data))
    message = bytes([0xCC, 1, 24 + len(data)]) + uid + source + fields + data
    return message[1:] + sum(message).to_bytes(2)


def art_rdm(message, universe=1):
    return _artnet(0x8300, b"\1" + bytes(8) + bytes([universe >> 8, 0, universe & 255]) + message)


def art_tod_request(*universes):
    lows = [universe & 255 for universe in universes]
    return _artnet(0x8000, bytes(9) + bytes([universes[0] >> 8, 0, len(lows), *lows]))


def art_tod_control(universe):
    return _artnet(0x8200, bytes(9) + bytes([universe >> 8, 1, universe & 255]))


def art_address(index=1, *, short=b"", long=b"", universe=None, command=0):
    net = sub_net = port = 0x7F
    if universe is not None:
        net, sub_net, port = (0x80 | n for n in (universe >> 8, universe >> 4 & 15, universe & 15))
    names = short.ljust(18, b"\0") + long.ljust(64, b"\0")
    switches = [*[0x7F] * 4, port, *[0x7F] * 3, sub_net, 255, command]
    return _artnet(0x6000, bytes([net, index]) + names + bytes(switches))


def ddp_query(asked, sequence=0):
    return bytes([0x42, sequence, 0, asked]) + bytes(6)


def read_poll_reply(data):
    assert (len(data), data[:10], data[14:16]) == (239, b"Art-Net\0\0\x21", b"\x36\x19")
    assert (data[172:178], data[207:211]) == (b"\0\1\x80\0\0\0", data[10:14])

    def text(start, stop):
        return data[start : data.index(0, start, stop)].decode("ascii")

    return SimpleNamespace(
        address=socket.inet_ntoa(data[10:14]),
        version=tuple(data[16:18]),
        universe=data[18] << 8 | data[19] << 4 | data[190] & 15,
        short=text(26, 44),
        long=text(44, 108),
        report=text(108, 172),
        locating={1: True, 3: False}[data[23] >> 6],
        authority={1: "panel", 2: "network"}[data[23] >> 4 & 3],
        rdm=(bool(data[23] & 2), not data[213] & 0x80),
        sending=bool(data[182] & 0x80),
        merging=bool(data[182] & 0x08),
        mac=data[201:207].hex(":"),
        index=data[211],
        failsafe=("hold", "zero", "full", "scene")[data[217] >> 6],
        uid=data[218:224],
        refresh_hz=int.from_bytes(data[226:228]),
    )


def read_table(data):
    """Return the universe and the UIDs of an ArtTodData that holds a whole table."""
    assert (data[:14], data[22], data[26]) == (_artnet(0x8100, b"\1\1"), 0, 0)
    uids = [data[at : at + 6] for at in range(28, len(data), 6)]
    assert int.from_bytes(data[24:26]) == data[27] == len(uids)
    return data[21] << 8 | data[23], uids


def read_response(data, request):
    """Check an ArtRdm against the one that it answers; return its response type and data."""
    message = b"\xcc" + data[24:-2]
    assert data[:25] == request[:25]
    assert (message[2], sum(message)) == (len(message), int.from_bytes(data[-2:]))
    asked = b"\xcc" + request[24:]
    assert message[3:16] == asked[9:15] + asked[3:9] + asked[15:16]
    assert message[17:23] == b"\0" + asked[18:20] + bytes([asked[20] + 1]) + asked[21:23]
    assert message[23] == len(message) - 24
    return message[16], message[24:]


def read_ddp(data, asked):
    assert data[:1] + data[2:10] == struct.pack(">BBBIH", 0x45, 0, asked, 0, len(data) - 10)
    return json.loads(data[10:]) if data[10:] else None


class NackError(Exception):
    """Its argument is the reason."""


class Desk:
    """Asks and reads. A subclass gives `exchange(datagram, count)`, which returns the replies."""

    def poll(self, count=1, *universes):
        return [read_poll_reply(data) for data in self.exchange(art_poll(*universes), count)]

    def address(self, *index, **fields):
        (reply,) = self.exchange(art_address(*index, **fields), 1)
        return read_poll_reply(reply)

    def query(self, asked):
        (reply,) = self.exchange(ddp_query(asked), 1)
        return read_ddp(reply, asked)

    def find(self, universe=1):
        """Return the devices of a universe."""
        (reply,) = self.exchange(art_tod_request(universe), 1)
        number, uids = read_table(reply)
        assert number == universe
        return [Fixture(self, universe, uid) for uid in uids]


@dataclass
class Fixture:
    """An RDM device that a desk has found."""

    desk: Desk
    universe: int
    uid: bytes

    def ask(self, pid, data=b"", **fields):
        request = art_rdm(rdm(self.uid, pid, data, **fields), self.universe)
        (reply,) = self.desk.exchange(request, 1)
        response, data = read_response(reply, request)
        if response == NACK:
            raise NackError(int.from_bytes(data))
        return response, data

    def get(self, pid, data=b"", **fields):
        response, answer = self.ask(pid, data, **fields)
        return answer + self.get(pid, data, **fields) if response == OVERFLOW else answer

    def set(self, pid, data, **fields):
        assert self.ask(pid, data, command=SET, **fields) == (ACK, b"")

    def info(self):
        names = "model version footprint personality personalities address sub_devices sensors"
        values = struct.unpack(">2xH2xIHBBHHB", self.get(DEVICE_INFO))
        return SimpleNamespace(**dict(zip(names.split(), values, strict=True)))


class NetworkDesk(Desk):
    """A desk on Art-Net's port at one address of the test's own, talking to a node at another."""

    def __init__(self, address="127.0.0.2", node="127.0.0.1"):
        self.node = node
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        self.socket.settimeout(TIMEOUT_S)
        self.socket.bind((address, ARTNET_PORT))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def exchange(self, datagram, count):
        port = ARTNET_PORT if datagram.startswith(b"Art") else DDP_PORT
        self.socket.sendto(datagram, (self.node, port))
        return [self.socket.recv(2048) for _ in range(count)]
