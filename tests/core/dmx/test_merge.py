"""Who has each slot, and what happens when they go."""

from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.dmx.helpers import Bench
from tests.rig.packets import PREVIEW, PRIORITIES, TERMINATED, Console, art_dmx, ddp, sacn


def grey(console, level, universe=1, **fields):
    return lambda: console.packet([level] * 3, universe, **fields)


@pytest.fixture
def main():
    return Console("Main", priority=200)


@pytest.fixture
def backup():
    return Console("Backup")


def test_a_lone_source_shows_at_once_even_at_priority_0():
    bench = Bench()
    bench.feed(sacn([1, 2, 3], priority=0))
    assert bench.shown == [1, 2, 3]
    assert [source.name for source in bench.builder.sources] == ["Desk"]


def test_the_higher_priority_wins_until_it_has_been_silent_for_2_5_s(main, backup):
    bench = Bench()
    bench.repeat(3, grey(main, 255), grey(backup, 10))
    bench.repeat(1.9, grey(backup, 10), period=0.1)
    assert bench.history == [[255] * 3]
    bench.wait(0.11)
    assert bench.history == [[255] * 3, [10] * 3]


def test_terminate_hands_over_at_once_and_its_slots_are_unused(main, backup):
    bench = Bench()
    bench.repeat(1, grey(main, 255), grey(backup, 10))
    bench.feed(sacn([7] * 3, name="Stranger", priority=200, options=TERMINATED))
    bench.feed(*(main.packet([99] * 3, options=TERMINATED) for _ in range(3)))
    assert bench.history == [[255] * 3, [10] * 3]


def test_a_source_is_a_cid_and_an_address():
    bench = Bench()
    bench.feed(sacn([9, 0, 0]), address="192.0.2.1")
    bench.feed(sacn([0, 9, 0]), address="192.0.2.2")
    bench.feed(sacn([0, 0, 9], cid="other"), address="192.0.2.2")
    bench.wait(0.11)
    assert bench.shown == [9, 9, 9]


def test_every_protocol_meets_in_one_merge_at_priority_100(main):
    bench = Bench()
    bench.feed(sacn([9, 1, 1]), art_dmx([1, 9, 1]), ddp([1, 1, 9]))
    assert bench.shown == [9, 9, 9]
    bench.feed(sacn([0, 0, 0], priority=101, sequence=1))
    assert bench.shown == [0, 0, 0]


def test_preview_and_other_start_codes_never_show(main, backup):
    bench = Bench()
    bench.repeat(1, grey(main, 255, options=PREVIEW), grey(main, 99, code=0x17), grey(backup, 10))
    assert bench.history == [[10] * 3]
    assert bench.builder.drops == {"preview": 2, "start_code": 2}


@pytest.mark.parametrize(
    ("last", "new", "taken"),
    [
        *[(last, new, True) for last, new in [(255, 0), (255, 1), (33, 35), (30, 10), (10, 10)]],
        *[(last, new, False) for last, new in [(10, 9), (30, 11), (2, 255), (1, 254)]],
    ],
)
def test_sequence(last, new, taken):
    bench = Bench()
    bench.feed(sacn([1] * 3, sequence=last), sacn([2] * 3, sequence=new))
    assert bench.shown == [2 if taken else 1] * 3
    assert bench.builder.drops == ({} if taken else {"sequence": 1})


def test_each_source_and_universe_counts_for_itself():
    bench = Bench(2, universe_size=3)
    bench.feed(sacn([1] * 3, 1, sequence=50), sacn([2] * 3, 2, sequence=45))
    bench.feed(sacn([3, 0, 0], 1, name="Other", sequence=40))
    bench.wait(0.2)
    assert bench.shown == [3, 1, 1, 2, 2, 2]


def test_a_late_terminate_does_not_end_a_restarted_source():
    bench = Bench()
    bench.feed(sacn([1] * 3, sequence=9), sacn([], sequence=8, options=TERMINATED))
    assert bench.history == [[1] * 3]


@pytest.mark.parametrize("shared_counter", [True, False])
def test_priorities_are_not_levels_and_do_not_keep_a_source_alive(backup, shared_counter):
    bench = Bench()
    priorities = grey(backup if shared_counter else Console("Backup"), 100, code=PRIORITIES)
    bench.repeat(2, grey(backup, 10), grey(backup, 10), priorities, period=0.1)
    assert bench.builder.sources[0].per_address
    assert bench.builder.drops == {}
    bench.repeat(3, priorities)
    assert bench.history == [[10] * 3, None]
    assert bench.builder.sources == ()


def test_priorities_lapse_when_only_levels_go_on(main, backup):
    bench = Bench()
    bench.feed(main.packet([0, 150, 0], code=PRIORITIES))
    bench.repeat(2, grey(main, 1), grey(backup, 9))
    assert bench.shown == [9, 1, 9]
    bench.repeat(1, grey(main, 1), grey(backup, 9))
    assert bench.shown == [1, 1, 1]


def test_a_source_that_dies_does_not_spread_as_its_priorities_lapse(main, backup):
    bench = Bench()
    bench.feed(main.packet([0, 150, 0], code=PRIORITIES))
    bench.repeat(1, grey(main, 1), grey(backup, 9))
    bench.repeat(4, grey(backup, 9))
    assert bench.history[-2:] == [[9, 1, 9], [9, 9, 9]]


def test_a_newcomer_waits_briefly_for_its_priorities(main, backup):
    bench = Bench()
    bench.feed(backup.packet([9] * 3), main.packet([1] * 3))
    bench.wait(0.09)
    bench.feed(main.packet([0, 150, 0], code=PRIORITIES))
    bench.wait(0.005)
    assert bench.history == [[9, 9, 9], [9, 1, 9]]

    # It is now known to send them, so on its return it waits longer.
    bench.feed(main.packet([], options=TERMINATED), main.packet([1] * 3))
    bench.wait(1.49)
    assert bench.shown == [9, 9, 9]
    bench.wait(0.02)
    assert bench.shown == [1, 1, 1]


def test_a_newcomer_stops_waiting_when_the_others_leave(main, backup):
    bench = Bench()
    bench.feed(backup.packet([9] * 3), main.packet([1] * 3), backup.packet([], options=TERMINATED))
    assert bench.history == [[9] * 3, [1] * 3]


OFFER = st.tuples(
    st.binary(max_size=7),
    st.sampled_from([0, 1, 2, 100, 200]),
    st.none() | st.lists(st.sampled_from([0, 1, 2, 100, 200, 255]), max_size=7),
)


def merged_by_hand(offers, slot):
    lowest = any(each is not None for _, _, each in offers)
    bids = []
    for levels, priority, each in offers:
        if slot < len(levels) and each is None:
            bids.append((max(priority, lowest), levels[slot]))
        elif slot < len(levels) and slot < len(each) and each[slot]:
            bids.append((min(each[slot], 200), levels[slot]))
    return max(bids)[1] if bids else None


@given(st.lists(st.tuples(st.sampled_from("ABCD"), st.none() | OFFER), max_size=12))
def test_any_history_of_sources_gives_the_merge_of_their_last_words(history):
    bench, offers = Bench(2), {}
    consoles = {name: Console(name) for name in "ABCD"}
    for name, offer in history:
        console, old = consoles[name], offers.pop(name, None)
        if offer is None or (old and old[2] is not None and offer[2] is None):
            bench.feed(console.packet([], options=TERMINATED))
        if offer:
            offers[name] = offer
        for _ in range(2):
            for other, (levels, priority, each) in offers.items():
                bench.feed(consoles[other].packet(levels, priority=priority))
                if each is not None:
                    bench.feed(consoles[other].packet(each, code=PRIORITIES))
            bench.wait(0.8)
        slots = [merged_by_hand(offers.values(), slot) for slot in range(6)]
        driven = [slots[:3] != [None] * 3, slots[3:] != [None] * 3]
        assert bench.shown == ([level or 0 for level in slots] if any(driven) else None)
        if any(driven) and None in slots:
            assert bench.frame.driven.tolist() == driven


@pytest.mark.parametrize(
    ("on_loss", "left"), [("restore", None), ("hold", [5] * 3), ("black", [0] * 3)]
)
def test_a_keep_alive_stays_live_and_silence_brings_on_loss(backup, on_loss, left):
    bench = Bench(on_loss=on_loss)
    bench.repeat(10, grey(backup, 5), period=1)
    bench.wait(1.49)
    assert [frame.held for frame in bench.frames] == [False]
    bench.wait(0.02)
    assert bench.history == [[5] * 3, left]
    assert left is None or bench.frame.held
    bench.wait(1)
    assert bench.builder.due == inf


@pytest.mark.parametrize(("on_loss", "left"), [("hold", 5), ("black", 0)])
@pytest.mark.parametrize("priorities", [False, True])
def test_slots_that_nobody_drives_get_on_loss(backup, on_loss, left, priorities):
    bench = Bench(on_loss=on_loss)
    bench.feed(backup.packet([5, 5, 5]))
    if priorities:
        bench.feed(backup.packet([1, 0, 0], code=PRIORITIES))
    bench.feed(backup.packet([7] * (3 if priorities else 1)))
    assert (bench.shown, bench.frame.held) == ([7, left, left], False)


@pytest.mark.parametrize("on_loss", ["restore", "hold"])
@pytest.mark.parametrize("artnet", [False, True])
def test_a_pulled_cable_shows_no_look_from_beneath(main, backup, on_loss, artnet):
    bench = Bench(2, universe_size=3, on_loss=on_loss)
    for _ in range(3):
        bench.frames.clear()
        for console, level in (main, 255), (backup, 10):
            for universe in 1, 2:
                make = art_dmx if artnet and console is backup else console.packet
                bench.feed(make([level] * 3, universe))
                bench.wait(0.25)
    bench.wait(10)
    assert bench.history == [[255] * 6 if on_loss == "hold" else None]


def test_a_put_off_loss_happens_when_the_doubtful_source_speaks(main, backup):
    bench = Bench()
    bench.feed(main.packet([255] * 3))
    bench.wait(1)
    bench.feed(backup.packet([10] * 3))
    bench.wait(1.8)
    assert bench.shown == [255] * 3
    bench.feed(backup.packet([10] * 3))
    bench.wait(0.25)
    assert bench.shown == [10] * 3


def test_passing_sources_cannot_put_a_loss_off_for_ever(main):
    bench = Bench()
    bench.feed(main.packet([255] * 3))
    for number in range(8):
        bench.wait(0.5)
        bench.feed(sacn([10] * 3, name=str(number)))
    assert bench.shown == [10] * 3


def test_hold_keeps_the_closing_blackout(backup):
    bench = Bench(2, universe_size=3, on_loss="hold")
    bench.feed(backup.packet([9] * 3, 1), backup.packet([9] * 3, 2))
    for universe in 1, 2:
        bench.feed(
            backup.packet([0] * 3, universe), backup.packet([], universe, options=TERMINATED)
        )
    assert (bench.shown, bench.frame.held) == ([0] * 6, True)


def test_a_full_universe_gives_way_only_to_a_higher_priority(backup):
    bench = Bench()
    bench.feed(backup.packet([9, 0, 0]), *(sacn([0, 1, 0], name=str(n)) for n in range(15)))
    bench.feed(sacn([0, 0, 255], name="Equal"))
    assert bench.builder.drops == {"too_many_sources": 1}
    bench.feed(sacn([7] * 3, name="Higher", priority=101))
    bench.wait(0.3)
    assert (bench.shown, len(bench.builder.sources)) == ([7] * 3, 16)
    bench.feed(sacn([], name="Higher", options=TERMINATED))
    assert bench.shown == [9, 1, 0]


def test_thousands_of_sources_neither_take_over_nor_storm_the_host(main):
    bench = Bench(4, universe_size=3)
    for number in range(5000):
        if number % 100 == 0:
            bench.feed(*(main.packet([7] * 3, universe) for universe in (1, 2, 3, 4)))
        fields = {"name": str(number), "priority": number % 200, "sync": number + 1}
        bench.feed(sacn([199] * 3, 1 + number % 4, code=PRIORITIES * (number % 3 == 0), **fields))
        bench.wait(0.001)
        assert len(bench.builder.sources) <= 32
        assert len(bench.builder.sync_addresses) <= 8
    assert bench.history == [[7] * 12]
    assert bench.builder.sources[0].name == "Main"
    assert bench.announcements <= 21


def test_sources_are_described_and_changes_announced(main):
    bench = Bench()
    odd = Console(b"\x1b[2J<b>Caf\xc3\xa9\xff\n\xe2\x80\xae\0rest", cid="odd")
    bench.repeat(3, grey(main, 1), grey(odd, 2), period=0.05)
    first, second = bench.builder.sources
    assert (first.name, first.address, first.protocol) == ("Main", "192.0.2.7", "sacn")
    assert (first.priority, first.universes, first.active) == (200, (1,), True)
    assert first.rate_hz == pytest.approx(20, abs=1)
    assert (second.name, second.active) == ("[2J<b>Café\ufffd", False)
    assert bench.announcements == 1
    bench.repeat(1, grey(main, 1, priority=50), grey(odd, 2))
    assert [source.active for source in bench.builder.sources] == [True, False]
    assert bench.announcements == 2
    bench.wait(5)
    assert (bench.builder.sources, bench.announcements) == ((), 3)
