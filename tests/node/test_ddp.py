"""DDP in, through `sk6812 run`, to the waveform."""

import pytest

from tests.node.dmx_nodes import dmx_node, grb, ramp, strip_text
from tests.rig.node import Node
from tests.rig.packets import Console, ddp, repeating, send


def test_one_frame_buffer_spans_two_strips(pi, tmp_path):
    other = pi.add_spi("3.0")
    first, second = pi.wire(), pi.wire(other)
    text = strip_text(500, protocols=["ddp"])
    text += strip_text(10, name="Tail", output=other, protocols=["ddp"], ddp_offset=1500)
    levels = ramp(1530)
    with Node(tmp_path, text):
        send(ddp(levels[:1440], push=False, kind=0x0B))
        send(ddp(levels[1440:], 1440, kind=0x0B))
        first.wait(grb(levels[:1500]))
        second.wait(grb(levels[1500:]))


@pytest.mark.parametrize(
    ("use_white", "shown"), [("true", [0, 0, 0, 255]), ("false", [255] * 3 + [0])]
)
def test_white_declared_as_rgb_follows_use_white(pi, tmp_path, use_white, shown):
    wire, strip = pi.wire(chip="sk6812-rgbw"), f'chip = "sk6812-rgbw"\nuse_white = {use_white}'
    with dmx_node(tmp_path, 2, strip=strip, protocols=["ddp"]):
        send(ddp([255] * 6, kind=0x0B))
        wire.wait(shown * 2)
        send(ddp([1, 2, 3, 4] * 2, kind=0x1B))
        wire.wait([2, 1, 3, 4] * 2)


def test_a_desk_overrides_ddp_slot_by_slot(pi, tmp_path):
    wire = pi.wire()
    with dmx_node(tmp_path, 2, protocols=["sacn", "ddp"]), repeating(lambda: send(ddp([9] * 6))):
        with Console(priority=101).showing([1] * 3):
            wire.wait([1, 1, 1, 9, 9, 9])
        wire.wait([9] * 6)
