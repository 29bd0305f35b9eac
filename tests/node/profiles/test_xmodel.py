"""xLights models, read back as maps."""

from dataclasses import replace
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest

from ola_plugin.profiles import profile
from sk6812 import ConfigError
from sk6812.dmx.patch import LiveFrame, Patch
from tests.core.layout.pictures import drawn, picture
from tests.node.profiles.strips import MATRIX, PATCHES, strip


@pytest.mark.parametrize(
    "layout",
    [
        None,
        {"skip": [0, 12]},
        MATRIX,
        {"width": 5},
        {"skip": [6], "panel": [2, 2], "width": 4, "vertical": True},
        {"map": {"width": 4, "height": 3, "map": [-1, 12, -1, -1, 0, -1, 5]}},
    ],
    ids=str,
)
def test_a_model_along_the_wire_reads_back_as_the_same_layout(layout):
    wired = strip(13, layout, wired=True)
    for config in (wired, replace(wired, dmx=None)):
        assert picture(13, map=profile(config, "xmodel").data) == drawn(config.picture)


@pytest.mark.parametrize("dmx", PATCHES, ids=str)
@pytest.mark.parametrize("mode", ["rgb", "rgbw", "dimmer_rgb", "single_rgbw"])
def test_a_node_lights_the_cells_that_hold_its_number(mode, dmx):
    config = strip(mode=mode, **dmx)
    model, patch = fromstring(profile(config, "xmodel").data), Patch(config)
    colors = len(model.get("StringType").removesuffix(" Nodes"))
    run = [255] * patch.mode.dimmer + np.repeat(np.arange(patch.fixtures) + 1, colors).tolist()
    levels = LiveFrame(patch, bytes(run)).levels()[-1] * (255 if patch.mode.dimmer else 1)
    cells = model.get("CustomModel").replace(";", ",").split(",")
    assert [int(cell or 0) for cell in cells] == np.rint(levels).tolist()


@pytest.mark.parametrize("mode", ["rgb16", "effects"])
def test_a_mode_that_xlights_cannot_send_is_refused(mode):
    with pytest.raises(ConfigError, match=f"mode {mode} does not take"):
        profile(strip(mode=mode), "xmodel")
