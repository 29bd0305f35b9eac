"""The real QLC+, on a machine of its own, through `sk6812 run` to the waveform."""

import pytest

from tests.node.dmx_nodes import dmx_node, grb, ramp
from tests.rig.network import Lan
from tests.rig.node import sk6812
from tests.rig.qlc import panel, qlc
from tests.rig.waiting import eventually

LEVELS = ramp(16 * 16 * 3, 1)
PANEL = panel(LEVELS[start : start + 48] for start in range(0, len(LEVELS), 48))
STARTS_WITHIN_S = 120


@pytest.mark.parametrize("protocol", ["sacn", "artnet"])
def test_a_panel_of_16_by_16_with_the_manuals_settings(pi, tmp_path, protocol):
    wire = pi.wire()
    settings = {"protocols": ["sacn", "artnet"], "artnet_universe": 0, "universe_size": 480}
    with (
        Lan() as lan,
        dmx_node(tmp_path, 256, **settings),
        qlc(tmp_path, lan.add_host(), PANEL, protocol),
    ):
        wire.wait(grb(LEVELS), STARTS_WITHIN_S)


def test_art_net_from_universe_0_is_named_as_the_cause_of_a_shifted_strip(pi, tmp_path):
    with (
        Lan() as lan,
        dmx_node(tmp_path, 256, protocols=["artnet"], universe_size=480) as node,
        qlc(tmp_path, lan.add_host(), PANEL, "artnet"),
    ):
        words = "198.51.100.10 sends Art-Net universe 0; this strip starts at 1."
        eventually(lambda: words in node.log, STARTS_WITHIN_S)
        assert words in sk6812("monitor", "--once", node.file).stdout
