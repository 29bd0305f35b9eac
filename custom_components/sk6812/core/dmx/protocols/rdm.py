"""Parse RDM requests (ANSI E1.20) and build their responses, both without the start code."""

from enum import IntEnum
from struct import Struct
from typing import NamedTuple

from .packets import MalformedError

LABEL_SIZE = 32
ROOT, ALL_SUB_DEVICES = 0, 0xFFFF

_START_CODE, _SUB_START_CODE = 0xCC, 0x01
_GET, _SET = 0x20, 0x30
_HEADER = Struct(">BB6s6sBBBHBHB")
_EVERY = b"\xff" * 6


class Response(IntEnum):
    """How a request went."""

    ACK = 0
    NACK = 2
    ACK_OVERFLOW = 3  # Ask again for more.


class Reason(IntEnum):
    """Why a request is refused."""

    UNKNOWN_PID = 0
    FORMAT_ERROR = 1
    UNSUPPORTED_COMMAND_CLASS = 5
    DATA_OUT_OF_RANGE = 6
    SUB_DEVICE_OUT_OF_RANGE = 9


class Message(NamedTuple):
    """A controller's request to get or set a parameter."""

    destination: bytes
    source: bytes
    transaction: int
    sub_device: int
    sets: bool
    pid: int
    data: bytes

    def reaches(self, uid: bytes) -> bool:
        """Whether it is for this device, for all of its maker's, or for all."""
        return self.destination in (uid, uid[:2] + _EVERY[2:], _EVERY)


def parse(frame: bytes) -> Message | None:
    """Return the request, or None for a response or discovery, which has no place on a network."""
    if len(frame) < _HEADER.size:
        raise MalformedError
    code, length, destination, source, transaction, _, _, sub_device, command, pid, size = (
        _HEADER.unpack_from(frame)
    )
    end = _HEADER.size + size
    if code != _SUB_START_CODE or length != 1 + end or frame[end : end + 2] != _sum(frame[:end]):
        raise MalformedError
    if command not in (_GET, _SET):
        return None
    data = frame[_HEADER.size : end]
    return Message(destination, source, transaction, sub_device, command == _SET, pid, data)


def respond(request: Message, response: Response, data: bytes) -> bytes:
    """Return the frame that answers a request."""
    header = _HEADER.pack(
        _SUB_START_CODE,
        1 + _HEADER.size + len(data),
        request.source,
        request.destination,
        request.transaction,
        response,
        0,  # No messages are queued.
        request.sub_device,
        (_SET if request.sets else _GET) + 1,
        request.pid,
        len(data),
    )
    return header + data + _sum(header + data)


def _sum(frame: bytes) -> bytes:
    return ((_START_CODE + sum(frame)) & 0xFFFF).to_bytes(2)
