"""Art-Net in, through `sk6812 run`, to the waveform."""

import time

import pytest

from tests.node.dmx_nodes import dmx_node, grb, ramp
from tests.rig.network import SUBNET, Lan
from tests.rig.olad import Olad
from tests.rig.packets import ARTNET_PORT, Console, art_dmx, art_sync, repeating, send, udp_socket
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


def test_a_program_on_the_same_machine_sends_to_loopback_and_broadcasts_its_sync(pi, tmp_path):
    wire = pi.wire()
    with Lan(), dmx_node(tmp_path, protocols=["artnet"]), udp_socket(broadcast=True) as sock:

        def show(*levels):
            for level in levels:
                send(art_dmx([level] * 3))
                time.sleep(0.02)
            sock.sendto(art_sync(), (f"{SUBNET}.255", ARTNET_PORT))

        with repeating(lambda: show(1)):
            wire.wait([1] * 3)
        with repeating(lambda: show(255, 2)):
            wire.wait([2] * 3)
        assert not any(255 in frame.data for frame in wire.frames())


@pytest.mark.parametrize(("net", "subnet"), [(0, 0), (1, 2)])
def test_olad_finds_the_node_by_polling_and_sends_to_it(pi, tmp_path, net, subnet):
    wire, universe = pi.wire(), net << 8 | subnet << 4 | 3
    with Lan() as lan, dmx_node(tmp_path, 170, protocols=["artnet"], universe=universe) as node:
        host = lan.add_host()
        address = host.address
        with Olad({"e131": [3]}, {"artnet": [3]}, address=address, prefix=host.prefix) as olad:
            olad.configure("artnet", {"net": net, "subnet": subnet})
            olad.start()
            with Console(host=address).showing(ramp(510), 3):
                wire.wait(grb(ramp(510)))
                (source,) = eventually(lambda: node.state()["sources"])
        assert (source["protocol"], source["address"]) == ("artnet", address)
