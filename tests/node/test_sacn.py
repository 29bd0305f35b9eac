"""sACN in, through `sk6812 run`, to the waveform."""

import signal
import time
from contextlib import contextmanager

import pytest
from sacn import sACNsender

from tests.node.dmx_nodes import dmx_node, grb, ramp, strip_text
from tests.rig.node import Node
from tests.rig.packets import PREVIEW, PRIORITIES, Console, repeating, sacn_draft, send
from tests.rig.waiting import eventually


@contextmanager
def independent_sender(universes, multicast):
    sender = sACNsender(bind_port=5569, source_name="python-sacn", universeDiscovery=False)
    for universe in universes:
        sender.activate_output(universe)
        sender[universe].multicast = multicast
    sender.start()
    try:
        yield sender
    finally:
        sender.stop()


@pytest.mark.parametrize("multicast", [False, True])
def test_an_independent_sender_lights_two_strips_and_lets_go(pi, tmp_path, multicast):
    other = pi.add_spi("3.0")
    long, short = pi.wire(), pi.wire(other)
    text = strip_text(200) + strip_text(2, name="Edge", output=other, universe=2, address=91)
    levels = ramp(606)
    with Node(tmp_path, text) as node, independent_sender((1, 2), multicast) as sender:
        sender[1].dmx_data, sender[2].dmx_data = levels[:510], levels[510:]
        long.wait(grb(levels[:600]))
        short.wait(grb(levels[600:]))
        (source,) = eventually(lambda: node.state()["sources"])
        assert (source["name"], source["priority"]) == ("python-sacn", 100)
        for universe in 1, 2:
            sender.deactivate_output(universe)
        long.wait(bytes(600))
        assert not node.state()["live"]


def test_an_independent_sender_with_sync_never_tears_a_frame(pi, tmp_path):
    wire = pi.wire()
    with dmx_node(tmp_path, 340), independent_sender((1, 2), multicast=True) as sender:
        sender.manual_flush = True

        def show(level):
            sender[1].dmx_data = sender[2].dmx_data = [level] * 510
            sender.flush()

        with repeating(lambda: show(1)):
            wire.wait([1] * 1020)
            eventually(
                lambda: len(wire.frames()) > 2
            )  # A refresh: the sync group is joined by now.
        wire.clear()
        for level in range(2, 12):
            show(level)
            wire.wait([level] * 1020)
        assert all(len(set(frame.data)) == 1 for frame in wire.frames())


def test_main_and_backup(pi, tmp_path):
    wire, main, blind = pi.wire(), Console("Main", priority=200), Console("Blind", priority=200)
    with (
        dmx_node(tmp_path) as node,
        Console("Backup").showing([10] * 3),
        blind.showing([99] * 3, options=PREVIEW),
    ):
        wire.wait([10] * 3)
        for leave in main.terminate, lambda: None:
            with main.showing([255] * 3):
                wire.wait([255] * 3)
            leave()
            wire.wait([10] * 3)
        assert {frame.data[0] for frame in wire.frames()} <= {0, 10, 255}
        assert node.state()["drops"]["preview"] > 0


def test_a_stall_of_the_node_is_not_taken_for_silence(pi, tmp_path):
    wire, desk = pi.wire(), Console()
    with dmx_node(tmp_path, strip='power_on = "on"') as node:
        with desk.showing([7] * 3):
            wire.wait([7] * 3)
            wire.clear()
            node.process.send_signal(signal.SIGSTOP)
            time.sleep(3)  # Longer than a silent source lasts.
            node.process.send_signal(signal.SIGCONT)
        with desk.showing([8] * 3):
            wire.wait([8] * 3)
            assert {frame.data[0] for frame in wire.frames()} <= {7, 8}


def test_per_address_priority_leaves_other_pixels_to_the_light(pi, tmp_path):
    wire, desk = pi.wire(), Console()

    def show():
        desk.send([100, 100, 100, 0, 0, 0], code=PRIORITIES)
        desk.send([10] * 6)

    with dmx_node(tmp_path, 2, strip='power_on = "on"'), repeating(show):
        wire.wait([10, 10, 10, 255, 255, 255])


@pytest.mark.parametrize(("on_loss", "left"), [("restore", 255), ("hold", 7), ("black", 0)])
def test_on_loss(pi, tmp_path, on_loss, left):
    wire, desk = pi.wire(), Console()
    with dmx_node(tmp_path, strip='power_on = "on"', on_loss=on_loss) as node:
        with desk.showing([7] * 3):
            wire.wait([7] * 3)
        desk.terminate()
        eventually(lambda: not node.state()["live"])
        wire.clear()
        wire.wait([left] * 3)
        assert node.state()["holding"] == (on_loss != "restore")


@pytest.mark.parametrize(
    ("chip", "mode", "slots", "shown"),
    [
        ("sk6812-rgbw", "rgbw", [1, 2, 3, 4], [2, 1, 3, 4]),
        ("sk6812-rgbw", "rgb", [255, 255, 255], [0, 0, 0, 255]),
        ("sk6812", "rgbw", [0, 0, 0, 255], [255, 255, 255]),
        ("sk6812", "rgb16", [10, 10, 255, 255, 0, 0], [255, 10, 0]),
        ("sk6812", "single_dimmer_rgb", [51, 255, 100, 0], [20, 51, 0]),
    ],
)
def test_modes_reach_either_kind_of_strip(pi, tmp_path, chip, mode, slots, shown):
    wire = pi.wire(chip=chip)
    with dmx_node(tmp_path, strip=f'chip = "{chip}"', mode=mode):
        send(sacn_draft(slots))
        wire.wait(shown)
