"""Build sACN, Art-Net and DDP packets, sharing nothing with the parsers, and send them."""

import socket
import struct
import threading
import uuid
from collections import Counter
from contextlib import contextmanager

SACN_PORT = 5568
ARTNET_PORT = 6454
DDP_PORT = 4048
PREVIEW = 0x80
TERMINATED = 0x40
FORCE_SYNC = 0x20
PRIORITIES = 0xDD


def _layer(body):
    return (0x7000 | len(body) + 2).to_bytes(2) + body


def _root(vector, cid, framing):
    """`cid` is 16 bytes, or any word to make them from."""
    cid = cid if isinstance(cid, bytes) else uuid.uuid5(uuid.NAMESPACE_OID, cid).bytes
    return b"\0\x10\0\0ASC-E1.17\0\0\0" + _layer(vector.to_bytes(4) + cid + _layer(framing))


def _text(name, size):
    return (name if isinstance(name, bytes) else name.encode())[:size].ljust(size, b"\0")


def sacn(
    slots, universe=1, *, name="Desk", cid=None, priority=100, sequence=0, options=0, sync=0, code=0
):
    """An E1.31 data packet. The CID follows the name unless given."""
    values = bytes([code, *slots])
    dmp = _layer(b"\x02\xa1" + struct.pack(">HHH", 0, 1, len(values)) + values)
    fields = struct.pack(">BHBBH", priority, sync, sequence % 256, options, universe)
    return _root(4, cid or name, (2).to_bytes(4) + _text(name, 64) + fields + dmp)


def sacn_draft(slots, universe=1, *, name="Desk", priority=100, sequence=0, code=0):
    """A data packet in the format of draft 0.2."""
    dmp = _layer(b"\x02\xa1" + struct.pack(">HHH", code, 1, len(slots)) + bytes(slots))
    fields = struct.pack(">BBH", priority, sequence % 256, universe)
    return _root(3, name, (2).to_bytes(4) + _text(name, 32) + fields + dmp)


def sacn_sync(address, *, cid="Desk", sequence=0):
    return _root(8, cid, struct.pack(">IBHH", 1, sequence % 256, address, 0))


def sacn_discovery(universes, *, name="Desk"):
    page = _layer(struct.pack(f">IBB{len(universes)}H", 1, 0, 0, *universes))
    return _root(8, name, (2).to_bytes(4) + _text(name, 64) + bytes(4) + page)


def _artnet(opcode, body):
    return b"Art-Net\0" + opcode.to_bytes(2, "little") + (14).to_bytes(2) + body


def art_dmx(slots, universe=1, *, sequence=0, port=0):
    head = bytes([sequence, port]) + universe.to_bytes(2, "little") + len(slots).to_bytes(2)
    return _artnet(0x5000, head + bytes(slots))


def art_sync():
    return _artnet(0x5200, bytes(2))


def art_poll(first=None, last=None):
    """An ArtPoll, aimed at a range of universes if one is given."""
    return _artnet(0x2000, bytes(2) if first is None else struct.pack(">BBHH", 32, 0, last, first))


def ddp(data, offset=0, *, push=True, kind=0, sequence=0, destination=1, timecode=False):
    flags = 0x40 | push | timecode << 4
    head = struct.pack(">BBBBIH", flags, sequence, kind, destination, offset, len(data))
    return head + bytes(4 * timecode) + bytes(data)


def group(universe, family=socket.AF_INET):
    """The multicast address of a universe."""
    if family == socket.AF_INET6:
        return f"ff18::8300:{universe:x}"
    return f"239.255.{universe >> 8}.{universe & 255}"


def send(packet, host="127.0.0.1", *, source=None, interface=None):
    """Send a packet to its protocol's port, from address `source`; multicast from `interface`."""
    port = {b"\0\x10": SACN_PORT, b"Ar": ARTNET_PORT}.get(packet[:2], DDP_PORT)
    with udp_socket(host, source, interface) as sock:
        sock.sendto(packet, (host, port))


def udp_socket(host="127.0.0.1", source=None, interface=None, *, broadcast=False):
    """A socket from which to reach `host`."""
    sock = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_DGRAM)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, broadcast)
    if source:
        sock.bind((source, 0))
    if interface:
        index = socket.if_nametoindex(interface)
        if ":" in host:
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_IF, index)
        else:
            request = bytes(8) + struct.pack("i", index)
            sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, request)
    return sock


@contextmanager
def repeating(action, period_s=0.05):
    """Call `action` again and again in a thread, for as long as the block runs."""
    stop = threading.Event()

    def run():
        action()
        while not stop.wait(period_s):
            action()

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


class Console:
    """An sACN sender that counts its sequence numbers. With `host=None` it multicasts."""

    def __init__(self, name="Desk", host="127.0.0.1", *, source=None, interface=None, **fields):
        self.host = host
        self.fields = {"name": name, **fields}
        self._route = {"source": source, "interface": interface}
        self._sent = Counter()

    def packet(self, slots, universe=1, **fields):
        self._sent[universe] += 1
        return sacn(slots, universe, **{"sequence": self._sent[universe], **self.fields, **fields})

    def send(self, slots, universe=1, **fields):
        send(self.packet(slots, universe, **fields), self.host or group(universe), **self._route)

    def show(self, slots, universe=1, size=510, **fields):
        """Send any number of slots, `size` to a universe."""
        for start in range(0, len(slots), size):
            self.send(slots[start : start + size], universe + start // size, **fields)

    def showing(self, slots, universe=1, size=510, **fields):
        """A block during which the look is sent again and again, so that it never times out."""
        return repeating(lambda: self.show(slots, universe, size, **fields))

    def sync(self, address):
        self._sent["sync"] += 1
        cid = self.fields.get("cid", self.fields["name"])
        packet = sacn_sync(address, cid=cid, sequence=self._sent["sync"])
        send(packet, self.host or group(address), **self._route)

    def terminate(self, *universes):
        for universe in 3 * (universes or (1,)):
            self.send(b"", universe, options=TERMINATED)
