"""Art-Net in, through `sk6812 run`, to the waveform; and the answers to polls."""

import socket
import subprocess

import pytest

from tests.node.dmx_nodes import dmx_node, grb, ramp, strip_text
from tests.rig.network import SUBNET, Lan
from tests.rig.node import Node
from tests.rig.olad import Olad
from tests.rig.packets import ARTNET_PORT, Console, art_dmx, art_poll, art_sync, repeating, send
from tests.rig.waiting import eventually


def test_universe_0_and_sync(pi, tmp_path):
    wire = pi.wire()

    def show(levels):
        send(art_dmx(levels[:510], 0))
        send(art_dmx(levels[510:], 1))

    with dmx_node(tmp_path, 200, protocols=["artnet"], universe=0):
        show(ramp(600))
        send(art_sync())
        wire.wait(grb(ramp(600)))
        wire.clear()
        with repeating(lambda: show([255] * 600) or show(ramp(600, 1)) or send(art_sync())):
            wire.wait(grb(ramp(600, 1)))
        assert not any(255 in frame.data for frame in wire.frames())


@pytest.fixture
def desk(pi):
    """A desk's socket, on an address of its own."""
    with socket.socket(type=socket.SOCK_DGRAM) as sock:
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        sock.bind(("127.0.0.2", ARTNET_PORT))
        sock.settimeout(20)
        yield sock


def universes_in(reply):
    return [reply[18] << 8 | reply[19] << 4 | low & 15 for low in reply[190 : 190 + reply[173]]]


def test_polls_are_answered_for_the_strips_that_allow_the_asker(desk, tmp_path):
    artnet = {"protocols": ["artnet"], "output": "virtual"}
    text = strip_text(name="Private", allow=["192.0.2.9"], **artnet)
    text += strip_text(170 * 6, name="Truss", universe=0x1FE, **artnet)
    with Node(tmp_path, text):
        for _ in range(100):
            desk.sendto(art_poll(), ("127.0.0.1", ARTNET_PORT))
        first, second = desk.recv(999), desk.recv(999)
        assert (len(first), first[:16]) == (239, b"Art-Net\0\0\x21\x7f\0\0\1\x36\x19")
        assert (first[26:32], first[44:57]) == (b"Truss\0", b"sk6812 Truss\0")
        assert universes_in(first) + universes_in(second) == list(range(0x1FE, 0x204))
        assert (first[174:178], first[211], second[211]) == (b"\x80\x80\0\0", 1, 2)

        for poll in art_poll(1, 100), art_poll(0x201, 0x300):
            desk.sendto(poll, ("127.0.0.1", ARTNET_PORT))
        assert desk.recv(999) == second
        desk.settimeout(1)
        with pytest.raises(TimeoutError):  # The flood had one answer, and the miss none.
            desk.recv(999)


@pytest.mark.parametrize(("net", "subnet"), [(0, 0), (1, 2)])
def test_olad_finds_the_node_by_polling_and_sends_to_it(pi, tmp_path, net, subnet):
    wire, universe = pi.wire(), net << 8 | subnet << 4 | 3
    with Lan() as lan, dmx_node(tmp_path, 170, protocols=["artnet"], universe=universe) as node:
        # olad polls the interface's broadcast address, so it must have one.
        host, address = lan.add_host(addressed=False), f"{SUBNET}.10"
        lease = ["ip", "address", "add", f"{address}/24", "broadcast", "+", "dev", "eth0"]
        subprocess.run([*host.prefix, *lease], check=True)
        with Olad({"e131": [3]}, {"artnet": [3]}, address=address, prefix=host.prefix) as olad:
            olad.configure("artnet", {"net": net, "subnet": subnet})
            olad.start()
            with Console(host=address).showing(ramp(510), 3):
                wire.wait(grb(ramp(510)))
                (source,) = eventually(lambda: node.state()["sources"])
        assert (source["protocol"], source["address"]) == ("artnet", address)
