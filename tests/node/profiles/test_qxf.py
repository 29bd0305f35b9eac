"""QLC+ fixtures: the real QLC+ loads them and plays a picture onto the wire."""

import re
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
from PIL import Image

from ola_plugin.profiles import profile
from sk6812.dmx.cues import EFFECT_TABLE
from sk6812.settings.dmx import MODES
from tests.node.dmx_nodes import dmx_node
from tests.node.profiles.strips import HALVES, PATCHES, strip
from tests.rig.network import Lan
from tests.rig.node import sk6812
from tests.rig.qlc import Fixture, qlc

LAYOUT = '[strip.layout]\nskip = [0]\nwidth = 20\nstart = "bottom-left"\n'


def exported(node):
    """Export the node's strip into its folder, where QLC+ finds it, and return the XML."""
    assert sk6812("export", node.file, "--format", "qxf", cwd=node.file.parent).returncode == 0
    return fromstring((node.file.parent / "SK6812-Stage.qxf").read_bytes())


def patched(definition):
    """Return a fixture for each mode, where the mode's name says; QLC+ counts from 0."""
    fixtures = []
    for mode in definition.findall("{*}Mode"):
        universe, address = (int(n) - 1 for n in re.findall(r"\d+", mode.get("Name")))
        levels = [0] * len(mode.findall("{*}Channel"))
        fixtures.append(Fixture(levels, universe, address, "SK6812", "Stage", mode.get("Name")))
    return fixtures


def image_show(definition, image, dimmer):
    """Return a group with the heads in the file's order, and functions that show an image on it."""
    size = definition.find("{*}Physical/{*}Layout")
    width = int(size.get("Width"))
    heads = [
        (fixture, head)
        for fixture, mode in enumerate(definition.findall("{*}Mode"))
        for head in range(len(mode.findall("{*}Head")))
    ]
    cells = "".join(
        f'<Head X="{at % width}" Y="{at // width}" Fixture="{fixture}">{head}</Head>'
        for at, (fixture, head) in enumerate(heads)
    )
    return list(
        fromstring(
            f"""<Engine>
            <FixtureGroup ID="0">
              <Name>All</Name><Size X="{width}" Y="{size.get("Height")}"/>{cells}
            </FixtureGroup>
            <Function ID="1" Type="RGBMatrix" Name="Image">
              <Algorithm Type="Image"><Filename>{image}</Filename></Algorithm>
              <DimmerControl>0</DimmerControl><FixtureGroup>0</FixtureGroup>
            </Function>
            <Function ID="2" Type="Scene" Name="Dimmer">
              <FixtureVal ID="0">0,{255 * dimmer}</FixtureVal>
            </Function>
            <Function ID="0" Type="Collection" Name="Both">
              <Step Number="0">1</Step><Step Number="1">2</Step>
            </Function>
            </Engine>"""
        )
    )


@pytest.mark.parametrize(
    ("rows", "dmx"),
    [
        (10, {"address": 10}),
        (4, {"mode": "dimmer_rgbw", "reverse": True}),
        (4, {"mode": "rgb16", "wired": True}),
    ],
    ids=str,
)
def test_qlc_shows_an_image_on_the_right_pixels(pi, tmp_path, rows, dmx):
    image = np.random.default_rng(1).integers(0, 100, (rows, 20, 3), np.uint8)
    Image.fromarray(image).save(tmp_path / "image.png")
    # From the bottom left, every other row backwards, as GRB, behind the dark LED.
    folded = image[::-1, :, [1, 0, 2]]
    folded[1::2] = folded[1::2, ::-1]
    wire = pi.wire()
    with Lan() as lan, dmx_node(tmp_path, 1 + 20 * rows, strip=LAYOUT, **dmx) as node:
        definition = exported(node)
        show = image_show(definition, tmp_path / "image.png", "dimmer" in dmx.get("mode", ""))
        with qlc(tmp_path, lan.add_host(), patched(definition), functions=show):
            wire.wait(bytes(3) + folded.tobytes())


def test_qlc_plays_a_segment_by_its_channels_names(pi, tmp_path):
    segment = '[[strip.segment]]\nname = "End"\nstart = 2\npixels = 1\n'
    wire = pi.wire()
    with Lan() as lan, dmx_node(tmp_path, 3, strip=segment, mode="effects", address=7) as node:
        definition = exported(node)
        [fixture] = patched(definition)
        for channel in definition.findall("{*}Mode/{*}Channel"):
            if channel.text in (
                "End dimmer",
                "End red",
                "Other pixels dimmer",
                "Other pixels blue",
            ):
                fixture.levels[int(channel.get("Number"))] = 255
        with qlc(tmp_path, lan.add_host(), [fixture]):
            wire.wait([0, 0, 255, 0, 0, 255, 0, 255, 0])


@pytest.mark.parametrize("dmx", PATCHES, ids=str)
@pytest.mark.parametrize("mode", MODES)
def test_modes_name_each_channel_once_and_heads_keep_to_their_mode(mode, dmx):
    definition = fromstring(profile(strip(segment=HALVES, mode=mode, **dmx), "qxf").data)
    names = [channel.get("Name") for channel in definition.findall("{*}Channel")]
    assert len(set(names)) == len(names)
    assert [channel.text for channel in definition.findall("{*}Mode/{*}Channel")] == names
    for part, fixture in zip(definition.findall("{*}Mode"), patched(definition), strict=True):
        assert fixture.address + len(fixture.levels) <= 512
        owned = [int(channel.text) for channel in part.findall("{*}Head/{*}Channel")]
        assert len(set(owned)) == len(owned)
        assert set(owned) <= set(range(len(fixture.levels)))


@pytest.mark.parametrize(
    ("size", "expected"),
    [(480, [(16, 10), (16, 6), (16, 16)]), (None, [(16, 11), (86, 1), (16, 16)])],
)
def test_a_mode_of_whole_rows_is_a_rectangle(size, expected):
    definition = fromstring(profile(strip(256, {"width": 16}, universe_size=size), "qxf").data)
    sizes = [
        (int(e.get("Width")), int(e.get("Height"))) for e in definition.iterfind(".//{*}Layout")
    ]
    assert sizes == expected


def test_effects_are_chosen_by_name():
    definition = fromstring(profile(strip(mode="effects"), "qxf").data)
    choices = definition.findall("{*}Channel[@Name='Effect']/{*}Capability")
    assert [choice.text for choice in choices] == list(EFFECT_TABLE)
    assert definition.find("{*}Channel[@Name='Speed']").get("Default") == "128"
