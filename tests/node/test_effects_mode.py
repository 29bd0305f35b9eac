"""A small desk plays the built-in effects, through `sk6812 run`, to the waveform."""

from tests.node.dmx_nodes import dmx_node
from tests.rig.node import sk6812
from tests.rig.packets import Console

SEGMENT = '[[strip.segment]]\nname = "Left"\nstart = 0\npixels = 20\n'
RAINBOW, GRADIENT, ICE = 57, 39, 27


def block(dimmer=255, rgbw=(0, 0, 0, 0), effect=0, intensity=128, palette=0, preset=0):
    return [dimmer, *rgbw, effect, 128, intensity, palette, preset]


def test_each_light_plays_its_own_block_and_the_own_look_returns(pi, tmp_path):
    wire, desk = pi.wire(), Console()
    with dmx_node(tmp_path, 30, strip=f'power_on = "on"\n{SEGMENT}', mode="effects") as node:
        with desk.showing(block(rgbw=(255, 0, 0, 0)) + block(rgbw=(0, 0, 255, 0))):
            wire.wait([0, 255, 0] * 20 + [0, 0, 255] * 10)
        with desk.showing(block(effect=RAINBOW) + block(0, rgbw=(0, 0, 255, 0))):
            first = wire.wait(lambda data: len(set(data[:60])) > 10 and not any(data[60:]))
            wire.wait(lambda data: data != first.data and not any(data[60:]))
        with desk.showing(block(128, rgbw=(0, 255, 0, 0))):
            wire.wait(lambda data: 125 < data[0] < 131 and data[60:] == b"\xff" * 30)
        desk.terminate()
        wire.wait([255] * 90)
        assert {look["effect"] for look in node.state()["looks"].values()} == {"off"}


def test_a_block_shows_what_the_same_command_shows_and_a_preset_by_its_number(pi, tmp_path):
    wire, desk = pi.wire(), Console()
    with dmx_node(tmp_path, 30, mode="effects") as node:
        node.api("strips/stage", type="set", rgb=[0, 255, 0])
        node.api("strips/stage", type="save_preset", name="Zest")
        node.api("strips/stage", type="set", effect="gradient", intensity=0, palette="ice")
        ice = wire.wait(lambda data: len(set(data)) > 10).data
        node.api("strips/stage", type="save_preset", name="Arctic")
        node.api("strips/stage", type="set", on=False)
        with desk.showing(block(preset=1)):
            wire.wait([255, 0, 0] * 30)
        with desk.showing(block(effect=GRADIENT, intensity=0, palette=ICE)):
            wire.wait(ice)
        assert node.state()["live"]


def test_patch_prints_the_tables(tmp_path):
    node = dmx_node(tmp_path, 30, strip=SEGMENT, mode="effects", address=101)
    lines = [line.split() for line in sk6812("patch", node.file).stdout.splitlines()]
    for words in "Left 1 101", "Other pixels 1 111", "57-59 rainbow", "27-29 ice":
        assert words.split() in lines
    assert any("off is the plain colour" in " ".join(line) for line in lines)
