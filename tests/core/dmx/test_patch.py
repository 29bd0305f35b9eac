"""Slots to pixels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sk6812 import StripConfig
from sk6812.dmx import patch_table
from sk6812.settings.dmx import MODES
from tests.core.dmx.helpers import Bench, strip
from tests.rig.packets import sacn


def patched(universes, pixels, **settings):
    """Send universes from 1 on, and return the frame."""
    bench = Bench(pixels, **settings)
    bench.feed(*(sacn(slots, number) for number, slots in enumerate(universes, 1)))
    bench.wait(0.01)
    return bench.frame


def pixels_of(frame):
    return frame.levels().T.tolist()


@pytest.mark.parametrize(("packed", "setting"), [(510, None), (510, 510), (512, 512), (100, 100)])
def test_red_stays_red_across_universes(packed, setting):
    red = [255, 0, 0] * 480
    universes = [red[start : start + packed] for start in range(0, len(red), packed)]
    assert pixels_of(patched(universes, 480, universe_size=setting)) == [[255, 0, 0]] * 480


def test_pixel_170_is_whole_or_straddles():
    universes = [[0] * 510 + [1, 2], [3, 4, 5]]
    assert pixels_of(patched(universes, 171))[170] == [3, 4, 5]
    assert pixels_of(patched(universes, 171, universe_size=512))[170] == [1, 2, 3]


def test_a_start_address_shortens_only_the_first_universe():
    frame = patched([[7] * 512, [1, 2, 3, 4]], 116, chip="sk6812-rgbw", address=50)
    assert pixels_of(frame) == [[7] * 4] * 115 + [[1, 2, 3, 4]]


@pytest.mark.parametrize(
    ("settings", "fixtures"),
    [
        ({}, "1234567"),
        ({"reverse": True}, "7654321"),
        ({"group": 3}, "1112223"),
        ({"group": 3, "reverse": True}, "3222111"),
        ({"null_pixels": 2}, "0012345"),
        ({"null_pixels": 2, "reverse": True}, "0054321"),
        ({"zigzag": 3}, "1236547"),
        ({"zigzag": 4}, "1234765"),
        ({"zigzag": 3, "null_pixels": 1}, "0123654"),
        ({"mode": "single_rgb", "null_pixels": 1}, "0111111"),
    ],
)
def test_layout(settings, fixtures):
    frame = patched([np.repeat(range(1, 8), 3)], 7, **settings)
    assert pixels_of(frame) == [[int(fixture)] * 3 for fixture in fixtures]


@pytest.mark.parametrize(
    ("settings", "fixtures"),
    [
        ({}, "123456"),
        ({"reverse": True}, "654321"),
        ({"zigzag": 3}, "123654"),
        ({"null_pixels": 1, "group": 2}, "011223"),
        ({"wired": True}, "234765"),
        ({"wired": True, "null_pixels": 1}, "123654"),
        ({"wired": True, "reverse": True}, "654123"),
    ],
)
def test_slots_follow_the_picture_or_the_wire(settings, fixtures):
    layout = {"skip": [0], "width": 3, "serpentine": True}
    config = StripConfig(pixels=7, layout=layout, dmx=settings)
    bench = Bench(config=config)
    bench.feed(sacn(np.repeat(range(1, 8), 3)))
    assert pixels_of(bench.frame) == [[int(fixture)] * 3 for fixture in fixtures]
    assert patch_table(config)[0].last_slot >= 3 * int(max(fixtures))


def test_16_bits_and_dimmers_keep_their_precision():
    fine = patched([[255, 255, 0, 1, 128, 0]], 1, mode="rgb16")
    assert fine.fine
    assert pixels_of(fine) == [[1, pytest.approx(1 / 65535), pytest.approx(32768 / 65535)]]
    dimmed = patched([[1, 255, 1, 0]], 2, mode="single_dimmer_rgb")
    assert not dimmed.fine
    assert pixels_of(dimmed) == [pytest.approx([1 / 255, 1 / 65025, 0])] * 2


def test_a_short_universe_leaves_the_other_pixels_to_the_light():
    assert patched([[9] * 4], 5, null_pixels=1).driven.tolist() == [1, 1, 1, 0, 0]
    assert patched([[9] * 12], 5, null_pixels=1).driven is None
    assert patched([[9] * 4], 5, on_loss="black").driven is None


def walk(mode, fixtures, address, size):
    """Hand out (universe, slot) one at a time, as an operator would on paper."""
    universe, slot, places = 0, address - 1, []
    for width in [1] * mode.dimmer + [mode.width] * fixtures:
        if size is None and slot + width > 512:
            universe, slot = universe + 1, 0
        for _ in range(width):
            if slot == size:
                universe, slot = universe + 1, 0
            places.append((universe, slot))
            slot += 1
    return places


@given(
    st.sampled_from([name for name, mode in MODES.items() if not mode.effects]),
    st.integers(1, 300),
    st.integers(1, 512) | st.integers(500, 512),
    st.none() | st.integers(20, 512),
    st.integers(1, 4),
)
def test_every_pixel_reads_the_slots_that_the_table_names(name, pixels, address, size, group):
    mode, address = MODES[name], min(address, size or 512)
    settings = {"mode": name, "address": address, "universe_size": size, "group": group}
    places = walk(mode, 1 if mode.single else -(-pixels // group), address, size)
    sent = np.random.default_rng(pixels).integers(0, 256, (places[-1][0] + 1, 512))
    values = np.array([sent[place] for place in places])
    colors = values[mode.dimmer :].reshape(-1, mode.colors, mode.depth)
    expected = colors @ [256, 1] / 65535 if mode.depth == 2 else colors[..., 0]
    if mode.dimmer:
        expected = expected * values[0] / 255**2
    expected = expected.repeat(pixels if mode.single else group, axis=0)[:pixels]
    np.testing.assert_allclose(patched(sent, pixels, **settings).levels().T, expected, rtol=1e-6)
    rows = patch_table(strip(pixels, **settings))
    listed = [(r.universe - 1, s) for r in rows for s in range(r.first_slot - 1, r.last_slot)]
    assert listed == places


@given(st.integers(1, 100), st.integers(0, 120), st.booleans())
def test_zigzag_and_reverse_use_each_fixture_once(pixels, zigzag, reverse):
    frame = patched([np.repeat(range(pixels), 3)], pixels, zigzag=zigzag, reverse=reverse)
    reds = frame.levels()[0].tolist()
    assert sorted(reds) == list(range(pixels))
    assert reds[-1 if reverse else 0] == 0


def test_the_table_says_what_each_universe_holds():
    def contents(pixels, **settings):
        return [row.content for row in patch_table(strip(pixels, **settings))]

    assert contents(171) == ["RGB fixtures 1-170", "RGB fixture 171"]
    assert contents(200, universe_size=512) == [
        "RGB fixtures 1-171, fixture 171 runs on into the next",
        "RGB fixtures 171-200, fixture 171 begins in the universe before",
    ]
    assert contents(2, mode="dimmer_rgbw", address=512) == ["dimmer", "RGBW fixtures 1-2"]
    assert contents(9, mode="single_dimmer_rgb") == ["dimmer, RGB for the whole strip"]
    assert contents(2, mode="rgb16") == ["16-bit RGB fixtures 1-2"]
    assert patch_table(StripConfig(pixels=1)) == ()
    assert contents(171, protocols=("ddp",), ddp_offset=900) == [
        "RGB fixtures 1-170; bytes 900-1409 in DDP",
        "RGB fixture 171; bytes 1410-1412 in DDP",
    ]
    both = contents(2, protocols=("sacn", "artnet"), artnet_universe=0)
    assert both == ["RGB fixtures 1-2; universe 0 in Art-Net"]
    assert patch_table(strip(protocols=("artnet",), artnet_universe=0))[0].universe == 0
