"""GDTF files, read by pygdtf and checked against what the slots really drive."""

import numpy as np
import pygdtf
import pytest

from ola_plugin.profiles import profile
from sk6812 import ConfigError
from sk6812.dmx.cues import EFFECT_TABLE
from sk6812.dmx.patch import LiveFrame, Patch
from sk6812.settings.dmx import MODES
from tests.node.profiles.strips import HALVES, PATCHES, strip

COLORS = ["ColorAdd_R", "ColorAdd_G", "ColorAdd_B", "ColorAdd_W"]


@pytest.fixture
def load(tmp_path):
    def load(config):
        file = profile(config, "gdtf")
        (tmp_path / file.name).write_bytes(file.data)
        with pygdtf.FixtureType(str(tmp_path / file.name)) as fixture:
            return fixture

    return load


def channels(fixture):
    """Return the channels, less those with which pygdtf fills the slots of a skipped LED."""
    return [c for c in fixture.dmx_modes[0].dmx_channels if str(c.attribute) != "NoFeature"]


def positions(fixture, picture):
    """Return each head's column and row, from its position in metres."""
    matrices = {
        head.name: head.position.matrix
        for head in fixture.geometries.get_geometry_by_name("Body").geometries
    }
    return {
        name: (60 * m[0][3] + (picture.width - 1) / 2, picture.height - 1 - 60 * m[2][3])
        for name, m in matrices.items()
    }


@pytest.mark.parametrize("dmx", PATCHES, ids=str)
@pytest.mark.parametrize("mode", [name for name in MODES if name != "effects"])
def test_each_channel_lights_its_colour_at_its_head(load, mode, dmx):
    config = strip(mode=mode, **dmx)
    fixture, patch, picture = load(config), Patch(config), config.picture
    places = positions(fixture, picture)
    reached = np.zeros((patch.mode.colors, picture.pixels), int)
    listed = channels(fixture)
    if patch.mode.dimmer:
        dimmer = listed.pop(0)
        assert (str(dimmer.attribute), dimmer.dmx_break, dimmer.offset) == ("Dimmer", 1, [1])
    for channel in listed:
        run = bytearray(patch.size)
        run[0] = 255 * patch.mode.dimmer
        for offset in channel.offset:
            run[patch.windows[channel.dmx_break - 1].start + offset - 1] = 255
        lit = LiveFrame(patch, bytes(run)).levels() > 0.99
        colors, pixels = np.nonzero(lit)
        assert {COLORS[color] for color in colors} == {str(channel.attribute)}
        middle = (picture.x[pixels].mean(), picture.y[pixels].mean())
        assert places[channel.geometry] == pytest.approx(middle, abs=0.001)
        reached += lit
    assert (reached == (patch.fixture_of >= 0)).all()


def test_each_universe_is_a_break(load):
    fixture = load(strip(400, {"width": 20}, universe=3, address=4))
    breaks = [(b.dmx_break, b.channels_count) for b in fixture.dmx_modes[0].dmx_breaks]
    assert breaks == [(1, 507), (2, 510), (3, 183)]
    assert "break 1 at universe 3, address 4; break 2 at universe 4" in fixture.description


def test_sixteen_bits_are_one_channel(load):
    assert [c.offset for c in channels(load(strip(mode="rgb16")))[:2]] == [[1, 2], [3, 4]]


def test_each_light_of_the_effects_mode_is_a_head_with_named_values(load):
    config = strip(segment=HALVES, mode="effects")
    fixture = load(config)
    assert positions(fixture, config.picture) == {
        "Head 1": pytest.approx((2.5, 1), abs=0.001),
        "Head 2": pytest.approx((0.5, 1), abs=0.001),
    }
    second = [c for c in channels(fixture) if c.geometry == "Head 2"]
    assert [c.offset[0] for c in second] == list(range(11, 21))
    functions = {str(c.attribute): c.logical_channels[0].channel_functions[0] for c in second}
    assert set(functions) == {a.name for a in fixture.attributes}
    assert functions["Effects1Rate"].default.value == 128
    patch = Patch(config)
    for choice in functions["Effects1"].channel_sets:
        run = bytes(15) + bytes([choice.dmx_from.value]) + bytes(4)
        assert LiveFrame(patch, run).cues()[1].effect == choice.name
    assert len(functions["Effects1"].channel_sets) == len(EFFECT_TABLE)


def test_a_name_stays_text(load):
    name = '<K\xfcche> & "\u706f"'
    assert load(strip(name=name)).long_name == name


def test_the_type_changes_with_the_settings_and_only_with_them(load):
    assert profile(strip(), "gdtf") == profile(strip(), "gdtf")
    assert load(strip()).fixture_type_id != load(strip(mode="rgbw")).fixture_type_id


def test_too_many_universes_are_refused():
    with pytest.raises(ConfigError, match="256 universes, and a GDTF fixture has at most 255"):
        profile(strip(256, {}, universe_size=3), "gdtf")
