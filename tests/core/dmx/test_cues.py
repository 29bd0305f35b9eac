"""Mode "effects": from slots to cues, and the tables that describe them."""

from hypothesis import given
from hypothesis import strategies as st

from sk6812 import StripConfig
from sk6812.dmx import Cue, effect_tables, patch_table
from sk6812.dmx.cues import EFFECT_TABLE, PALETTE_TABLE, RANGES, read_cue
from sk6812.dmx.patch import Patch
from sk6812.interface.commands import REST
from sk6812.light.effects import EFFECTS
from sk6812.light.palettes import PALETTES
from tests.core.dmx.helpers import Bench, strip
from tests.rig.packets import sacn

# As desks have stored them. Add to the ends, and change nothing.
RELEASED_EFFECTS = (
    "off aurora breathe candle chase clouds color_loop comet embers fairy_lights fire fireflies "
    "fireworks gradient heartbeat lava ocean plasma rain rainbow ripple scanner storm sunrise "
    "sunset twinkle wipe balloons bubbles code_rain contours fountain galaxy helix kaleidoscope "
    "radar snow starfield tiles blend curtain meteors pendulums shimmer stairs"
)
RELEASED_PALETTES = (
    "auto aurora autumn candle dawn dusk festive fire forest ice lava neon ocean pastel rainbow "
    "rose sky iris"
)
SEGMENTS = [{"name": "Right", "start": 6, "pixels": 4}, {"name": "Left", "start": 0, "pixels": 4}]


def segmented(pixels=10, **dmx):
    return StripConfig(pixels=pixels, segment=SEGMENTS, dmx={"mode": "effects", **dmx})


def test_every_effect_and_palette_has_values_of_its_own():
    assert sorted(EFFECT_TABLE[1:]) == sorted(EFFECTS), "append it in dmx/cues.py"
    assert sorted(PALETTE_TABLE[1:]) == sorted(PALETTES), "append it in dmx/cues.py"
    assert all(ranges[-1][1] <= 255 for ranges in RANGES.values())


def test_no_value_ever_moves():
    for kind, released in ("effect", RELEASED_EFFECTS), ("palette", RELEASED_PALETTES):
        expected = tuple((3 * at, 3 * at + 2, name) for at, name in enumerate(released.split()))
        assert RANGES[kind][: len(expected)] == expected


@given(st.binary(min_size=10, max_size=10))
def test_any_block_gives_the_cue_that_the_tables_name(block):
    cue = read_cue("light", block)
    for kind, at in ("effect", 5), ("palette", 8):
        names = [name for first, last, name in RANGES[kind] if first <= block[at] <= last]
        assert [getattr(cue, kind)] == (names or [RANGES[kind][0][2]])
    assert all(0 <= value <= 100 for value in (cue.speed, cue.intensity, cue.preset))


def test_a_strip_without_segments_takes_ten_slots():
    bench = Bench(900, mode="effects", address=3)
    bench.feed(sacn([0, 0, 200, 1, 2, 3, 4, 30, 128, 255, 7, 2]))
    assert bench.frame.cues() == (Cue(REST, 200, (1, 2, 3, 4), "fire", 50, 100, "autumn", 2),)
    (row,) = patch_table(strip(900, mode="effects", address=3))
    assert (row.first_slot, row.last_slot) == (3, 12)


def test_each_segment_has_a_block_in_the_files_order_and_the_other_pixels_the_last():
    bench = Bench(config=segmented())
    bench.feed(sacn([level for level in (1, 2, 3) for _ in range(10)]))
    assert [cue[:2] for cue in bench.frame.cues()] == [("right", 1), ("left", 2), (REST, 3)]
    bench.feed(sacn([9] * 11, sequence=1))
    assert [cue.light for cue in bench.frame.cues()] == ["right", "left"]
    whole = StripConfig(pixels=4, segment=SEGMENTS[1:], dmx={"mode": "effects"})
    assert Patch(whole).lights == {"left": "Left"}


def test_the_tables_give_each_lights_address_and_each_value():
    lights, slots, effects, palettes, presets = effect_tables(segmented(address=500))
    assert lights.rows == [("Right", "1", "500"), ("Left", "2", "1"), ("Other pixels", "2", "11")]
    assert slots.rows[5][:2] == ("6", "effect")
    assert (effects.rows[10], palettes.rows[0]) == (("30-32", "fire"), ("0-2", "auto"))
    assert presets.rows[0] == ("0", "none")
    assert effect_tables(strip()) == effect_tables(StripConfig(pixels=1)) == []


def test_slots_are_described():
    assert Patch(segmented()).slot(16) == ("speed", False, "Left speed", 128, ())
    assert Patch(segmented()).slot(5).ranges == RANGES["effect"]
    assert Patch(strip(2, mode="rgb16")).slot(9)[:3] == ("green", True, "Pixel 2 green fine")
    dimmed = Patch(strip(2, mode="single_dimmer_rgbw"))
    assert [dimmed.slot(at).label for at in (0, 4)] == ["Dimmer", "White"]
