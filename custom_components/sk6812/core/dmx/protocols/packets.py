"""What the parsers make of a datagram, whichever protocol carried it."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

DEFAULT_PRIORITY = 100
MAX_PRIORITY = 200
TITLES = {"sacn": "sACN", "artnet": "Art-Net", "ddp": "DDP", "ola": "OLA"}


class MalformedError(ValueError):
    """A datagram breaks its protocol's rules."""


@dataclass(slots=True)  # Neither frozen nor a tuple: those are slower to make and to read.
class Data:
    """One universe's slots. The defaults suit the protocols that lack sACN's fields."""

    protocol: str
    universe: int
    slots: bytes
    priority: int = DEFAULT_PRIORITY
    sequence: int | None = None
    sync: int = 0  # The address of the sync packets that release it, if any.
    cid: bytes = b""  # In Art-Net, the number of the sender's input port.
    name: bytes = b""
    start_code: int = 0
    options: int = 0


class Sync(NamedTuple):
    """Releases the data that named its address."""

    protocol: str
    address: int
    sequence: int | None = None
    cid: bytes = b""


class Chunk(NamedTuple):
    """A piece of a DDP frame buffer."""

    offset: int
    data: bytes
    push: bool
    data_type: int
    destination: int


Packet: TypeAlias = Data | Sync | Chunk
