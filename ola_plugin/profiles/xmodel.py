"""An xLights custom model, whose cells are numbered in the order in which the strip takes slots."""

from xml.etree.ElementTree import Element

import numpy as np

from sk6812 import ConfigError, StripConfig
from sk6812.dmx.patch import Patch
from sk6812.layout.picture import Indices

from .files import MAKER, File, document, model_name, stem


def xmodel(config: StripConfig) -> File:
    """Return the strip's .xmodel file. Without DMX its cells are numbered along the wire."""
    picture = config.picture
    nodes, colors, advice = _nodes(config)
    grid = np.zeros((picture.height, picture.width), np.intp)
    grid[picture.y, picture.x] = nodes + 1
    width, height = str(picture.width), str(picture.height)
    root = Element(
        "custommodel",
        name=model_name(config),
        parm1=width,  # The older names of the size.
        parm2=height,
        CustomWidth=width,
        CustomHeight=height,
        Depth="1",
        StringType="RGBW Nodes" if colors == 4 else "RGB Nodes",
        PixelSize="2",
        Antialias="1",
        CustomModel=";".join(",".join(str(node or "") for node in row) for row in grid.tolist()),
    )
    return File(f"{MAKER}-{stem(config)}.xmodel", document(root), "application/xml", advice)


def _nodes(config: StripConfig) -> tuple[Indices, int, str]:
    """Return each pixel's node from 0, the colours of a node, and how to patch the model."""
    if config.dmx is None:
        advice = "It is numbered along the wire: to play it, set wired = true under [strip.dmx]."
        return config.picture.wire, config.colors, advice
    patch = Patch(config)
    if patch.mode.effects or patch.mode.depth > 1:
        raise ConfigError(
            f"xLights sends one slot for each colour of a pixel, which mode {config.dmx.mode} "
            'does not take. Use mode = "rgb" or "rgbw".',
            "mode",
        )
    address = f"address {config.dmx.address} of the strip's first universe"
    advice = f"Start the model at {address}."
    if patch.mode.dimmer:
        advice = f"Hold the dimmer, {address}, at full, and start the model one slot later."
    return patch.fixture_of, patch.mode.colors, advice
