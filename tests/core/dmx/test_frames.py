"""When universes become a frame: by count, by time, by sync and by push."""

import random
from itertools import permutations

import pytest

from sk6812 import StripConfig
from sk6812.dmx.protocols.packets import Data
from tests.core.dmx.helpers import Bench
from tests.rig.packets import FORCE_SYNC, TERMINATED, Console, art_dmx, art_sync, ddp, sacn_sync


@pytest.fixture
def bench():
    """A pixel in each of three universes."""
    return Bench(3, universe_size=3)


def look(console, level, universes=(1, 2, 3), **fields):
    return [console.packet([level] * 3, universe, **fields) for universe in universes]


def art_look(level):
    return [art_dmx([level] * 3, universe) for universe in (1, 2, 3)]


def whole(*levels):
    return [[level] * 9 for level in levels]


@pytest.mark.parametrize("order", list(permutations((1, 2, 3))))
def test_a_frame_goes_out_with_its_last_universe_and_only_if_it_differs(bench, order):
    desk = Console()
    bench.feed(*look(desk, 1, order), *look(desk, 1, order), *look(desk, 2, order))
    assert bench.history == whole(1, 2)


def test_a_missing_universe_costs_4_ms(bench):
    bench.feed(*look(Console(), 1, (3, 1)))
    bench.wait(0.0039)
    assert bench.frames == []
    bench.wait(0.0002)
    assert bench.history == [[1, 1, 1, 0, 0, 0, 1, 1, 1]]
    assert bench.frame.driven.tolist() == [True, False, True]


def test_a_trickle_of_universes_shows_within_25_ms():
    bench, desk = Bench(20, universe_size=3), Console()
    for universe in range(1, 10):
        bench.feed(desk.packet([1] * 3, universe))
        bench.wait(0.003)
    assert bench.history == [[1] * 27 + [0] * 33]


def test_a_burst_makes_one_frame_of_every_sources_newest(bench):
    one, other = Console("One"), Console("Other")
    bench.feed(*look(one, 1), *look(other, 1))
    bench.wait(0.2)
    bench.frames.clear()
    bench.feed(*look(one, 9), *look(other, 2), *look(one, 3), *look(one, 4, (1,)), burst=True)
    assert bench.history == whole(3)


@pytest.mark.parametrize("sync", [0, 7])
def test_the_thread_is_told_how_much_of_a_frame_is_still_to_come(bench, sync):
    desk, awaited = Console(sync=sync), []
    bench.feed(*look(desk, 1), sacn_sync(7))
    for packet in look(desk, 2):
        bench.feed(packet, burst=True)
        awaited.append(bench.builder.awaited)
    assert awaited == [2, 1, 0]


def test_a_sender_of_whole_frames_is_waited_for_when_it_stalls_in_one(bench):
    desk = Console()
    bench.feed(*look(desk, 1), *look(desk, 2, (1,)))
    bench.wait(0.02)
    bench.feed(*look(desk, 2, (2, 3)), *look(desk, 3, (1,)))
    assert bench.history == whole(1, 2)
    bench.wait(0.025)
    assert bench.shown == [3] * 3 + [2] * 6


def test_frames_fall_back_into_step_after_a_lost_first_packet(bench):
    desk = Console()
    for level, universes in enumerate([(1, 2, 3), (2, 3), (1, 2, 3), (1, 2, 3)]):
        bench.feed(*look(desk, level, universes))
        bench.wait(0.02)
    assert bench.history[2:] == whole(2, 3)


@pytest.mark.parametrize("protocol", ["sacn", "ddp"])
def test_the_longest_strip_comes_whole_at_the_pace_of_100_mbit(protocol):
    config = StripConfig(pixels=120_000, output="pio:4-27", dmx={})
    bench, desk = Bench(config=config), Console()
    for level in 1, 2:
        for at in range(706):
            slots = bytes([level]) * 510
            bench.feed(
                desk.packet(slots, at + 1)
                if protocol == "sacn"
                else ddp(slots, at * 510, push=False)
            )
            bench.wait(0.00006)
        bench.wait(0.1)
    assert [frame.run for frame in bench.frames] == [b"\1" * 360_000, b"\2" * 360_000]


def test_a_lost_packet_does_not_shift_later_frames(bench):
    desk = Console()
    bench.feed(*look(desk, 1), *look(desk, 2, (1, 3)), *look(desk, 3), *look(desk, 4))
    assert bench.history[2:] == whole(3, 4)


def test_interleaved_sources_take_over_merge_and_leave_in_whole_frames(bench):
    one, other = Console("One"), Console("Other")
    bench.feed(*look(one, 1))
    for packet in look(other, 2):
        bench.feed(packet)
        bench.wait(0.001)
    bench.wait(0.2)
    first, *rest = look(other, 4)
    bench.feed(first, *look(one, 3), *rest)
    bench.feed(*look(other, 0, options=TERMINATED))
    assert bench.history == whole(1, 2, 3, 4, 3)


def test_lost_doubled_and_reordered_packets_never_step_a_fade_back(bench):
    rng, desk = random.Random(1), Console()
    sent = [packet for level in range(250) for packet in look(desk, level)]
    arrivals = [
        (number + rng.uniform(0, 12), packet)
        for number, packet in enumerate(sent)
        for _ in range(rng.choice([0, 1, 1, 1, 2]))
    ]
    for _, packet in sorted(arrivals):
        bench.feed(packet)
        bench.wait(0.003)
    bench.feed(*look(desk, 255))
    bench.wait(0.01)
    assert all(list(slot) == sorted(slot) for slot in zip(*bench.history, strict=True))
    assert len(bench.frames) > 100
    assert bench.shown == [255] * 9


def test_a_sync_address_without_sync_packets_holds_nothing(bench):
    desk = Console(sync=63999)
    bench.feed(*look(desk, 1), *look(desk, 2))
    bench.wait(0.1)
    assert bench.history == whole(1, 2)
    assert bench.builder.sync_addresses == {63999}


def test_sync_releases_the_newest_data_of_its_own_source_and_address(bench):
    desk = Console(sync=7)
    bench.feed(*look(desk, 1), sacn_sync(7, sequence=5), *look(desk, 2), *look(desk, 3))
    bench.feed(sacn_sync(8, sequence=6), sacn_sync(7, cid="Other", sequence=6))
    bench.feed(sacn_sync(7, sequence=5))
    bench.wait(1)
    assert bench.history == whole(1)
    bench.feed(sacn_sync(7, sequence=6))
    assert bench.history == whole(1, 3)


def test_sync_address_0_shows_now_and_discards_what_was_held(bench):
    desk = Console(sync=7)
    bench.feed(*look(desk, 1), sacn_sync(7), *look(desk, 2), *look(desk, 3, sync=0))
    bench.feed(sacn_sync(7, sequence=1))
    assert bench.history == whole(1, 3)


@pytest.mark.parametrize("options", [0, FORCE_SYNC])
def test_data_flows_again_when_sync_stops(bench, options):
    desk = Console(sync=7, options=options)
    bench.feed(*look(desk, 1), sacn_sync(7))
    for level in 2, 3, 4:
        bench.wait(0.9)
        bench.feed(*look(desk, level))
    assert bench.history == whole(1, 4)


def test_art_sync_holds_data_until_it_has_been_missing_for_4_s(bench):
    bench.feed(*art_look(1), art_sync(), *art_look(2))
    bench.feed(art_sync(), address="192.0.2.99")
    assert bench.history == whole(1)
    bench.feed(art_sync())
    for level in 3, 4:
        bench.wait(2.1)
        bench.feed(*art_look(level))
    assert bench.history == whole(1, 2, 4)


def test_art_sync_is_ignored_while_merging(bench):
    bench.feed(*art_look(1), address="192.0.2.99")
    bench.feed(*art_look(2), art_sync(), *art_look(3))
    assert bench.history == whole(1, 2, 3)


def test_a_second_art_net_sender_does_not_freeze_a_synchronised_one(bench):
    bench.feed(*art_look(2), art_sync())
    bench.feed(*art_look(1), address="192.0.2.99")
    bench.feed(*art_look(3), art_sync(), *art_look(4))
    assert bench.history[-2:] == whole(3, 4)


def test_art_net_heard_twice_does_not_tear(bench):
    bench.feed(*(packet for packet in art_look(1) for _ in range(2)))
    bench.wait(0.01)
    assert bench.history == whole(1)


def test_art_net_drops_only_packets_that_are_behind():
    bench = Bench()
    for level, sequence in enumerate([255, 1, 254, 1, 0, 0]):
        bench.feed(art_dmx([level] * 3, sequence=sequence))
    assert [levels[0] for levels in bench.history] == [0, 1, 3, 4, 5]


@pytest.mark.parametrize(("packet", "timeout_s"), [(art_dmx([1] * 3), 5), (ddp([1] * 3), 2.5)])
def test_timeouts(packet, timeout_s):
    bench = Bench()
    bench.feed(packet)
    bench.wait(timeout_s - 0.01)
    assert bench.shown == [1] * 3
    bench.wait(0.02)
    assert bench.shown is None


def test_ola_stands_until_it_is_withdrawn():
    bench = Bench()
    bench.take(Data("ola", 1, b"abc"))
    bench.wait(600)
    assert bench.shown == list(b"abc")
    bench.builder.withdraw("ola")
    assert bench.shown is None


def test_ddp_shows_on_push(bench):
    bench.feed(ddp([1] * 7, push=False), ddp([1] * 2, 7))
    bench.feed(ddp([2] * 4, 5, push=False), ddp([2] * 5, push=False))
    bench.wait(0.5)
    assert bench.history == whole(1)
    bench.feed(ddp([]))
    assert bench.history == whole(1, 2)


def test_ddp_without_push_shows_by_itself(bench):
    for level in 1, 2:
        bench.feed(ddp([level] * 7, push=False), ddp([level] * 2, 7, push=False))
        bench.wait(0.005)
    assert bench.history == whole(1, 2)


def test_ddp_offset_picks_this_strips_bytes_whatever_its_address():
    bench = Bench(2, ddp_offset=6, address=510)
    bench.feed(ddp(range(6)), ddp(range(6), 12), ddp(range(6), 2**32 - 1))
    assert bench.frames == []
    bench.feed(ddp(range(4, 20), 4))
    assert bench.shown == [6, 7, 8, 9, 10, 11]


@pytest.mark.parametrize(
    ("mode", "kind", "shown"),
    [
        ("rgbw", 0x0B, [1, 2, 250, 10, 5, 6]),
        ("rgbw", 0x1B, [1, 2, 250, 10, 5, 6, 7, 8]),
        ("rgbw", 0x01, [1, 2, 250, 10, 5, 6, 7, 8]),
        ("rgb", 0x1B, [11, 12, 255, 13, 14, 15]),
        ("rgb", 0x23, [1, 1, 1, 2, 2, 2]),
        ("rgb", 0x0C, [1, 249, 5, 0, 0, 0]),
        ("single_rgbw", 0x0B, [1, 2, 250] * 2),
        ("dimmer_rgb", 0x0B, [level / 255 for level in (1, 2, 250, 10, 5, 6)]),
        ("rgb16", 0x0B, [level / 255 for level in (1, 2, 250, 10, 5, 6)]),
        ("rgb16", 0x0C, [level / 65535 for level in (0x0102, 0xFA0A, 0x0506, 0x0708, 0, 0)]),
    ],
)
def test_ddp_honours_a_declared_pixel_type(mode, kind, shown):
    bench = Bench(2, mode=mode)
    bench.feed(ddp([1, 2, 250, 10, 5], push=False, kind=kind), ddp([6, 7, 8], 5, kind=kind))
    assert bench.history == [pytest.approx(shown)]


@pytest.mark.parametrize(
    ("mode", "kind"), [("rgb", 0x13), ("rgb", 0x0E), ("rgb", 0x8B), ("effects", 0x0B)]
)
def test_ddp_of_a_type_that_cannot_be_shown_is_dropped_and_counted(mode, kind):
    bench = Bench(mode=mode)
    bench.feed(ddp([9] * 12, kind=kind))
    bench.wait(1)
    assert (bench.frames, bench.builder.drops) == ([], {"data_type": 1})


def test_a_crowd_of_ddp_senders_is_refused():
    bench = Bench()
    for number in range(20):
        bench.feed(ddp([number] * 3), address=f"192.0.2.{number}")
    assert bench.shown == [15] * 3
    assert bench.builder.drops == {"too_many_sources": 4}
