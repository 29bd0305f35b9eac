"""Senders as they are: how they count, who they are, and where their sync comes from."""

from itertools import count, cycle, repeat

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.dmx.helpers import Bench
from tests.rig.packets import TERMINATED, Console, art_dmx, art_sync, sacn, sacn_sync

V4, V6 = "192.0.2.7", "2001:db8::7"
RED, GREEN, BLUE = [255, 0, 0], [0, 255, 0], [0, 0, 255]
BOTH = pytest.mark.parametrize("make", [sacn, art_dmx])


@BOTH
@pytest.mark.parametrize("pause_s", [0.001, 1])
@pytest.mark.parametrize("last", [1, 2, 14, 19, 20])
def test_a_script_that_starts_again_is_heard_at_once(make, last, pause_s):
    bench = Bench()
    for number in range(1, last + 1):
        bench.feed(make(RED, sequence=number))
    bench.wait(pause_s)
    bench.feed(make(GREEN, sequence=1), make(BLUE, sequence=2))
    assert bench.history == [RED, GREEN, BLUE]


@BOTH
def test_the_same_script_shows_the_same_again_a_second_later(make):
    bench = Bench()
    for _ in range(2):
        bench.feed(make(RED, sequence=1), make(BLUE, sequence=2))
        bench.wait(1)
    assert bench.history == [RED, BLUE] * 2


WAYS = {
    "never": lambda: repeat(7),
    "down": lambda: count(200, -1),
    "to 15": lambda: cycle(range(1, 16)),
    "to 127": lambda: cycle(range(128)),
    "by turns": lambda: cycle([1, 2]),
    "one count for 64 universes": lambda: count(1, 64),
    "one count for 250 universes": lambda: count(1, 250),
    "one count for 256 universes": lambda: count(1, 256),
}


@BOTH
@pytest.mark.parametrize("way", WAYS)
def test_no_way_of_counting_loses_a_frame_after_the_first_tenth_of_a_second(make, way):
    bench = Bench()
    for level, number in zip(range(200), WAYS[way](), strict=False):
        bench.feed(make([level] * 3, sequence=number % 256))
        bench.wait(0.025)
    assert bench.history[-195:] == [[level] * 3 for level in range(5, 200)]


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 2)), min_size=30, max_size=60))
def test_whatever_the_numbers_a_steady_sender_is_never_lost_nor_long_unheard(packets):
    bench, waited = Bench(), 0
    for number, level in packets:
        bench.feed(sacn([level] * 3, sequence=number))
        waited = 0 if bench.shown == [level] * 3 else waited + 1
        assert waited <= 3
        bench.wait(0.03)


@BOTH
def test_copies_by_a_slower_path_never_show(make):
    bench = Bench()
    sent = [make([level] * 3, sequence=level) for level in range(1, 100)]
    for fresh, copy in zip(sent, [sent[0]] * 8 + sent, strict=False):
        bench.feed(fresh, copy)
        bench.wait(0.025)
    assert bench.history == [[level] * 3 for level in range(1, 100)]


def test_sync_follows_a_count_that_starts_again():
    bench = Bench()
    for level, number in enumerate([1, 2, 3] * 3):
        bench.feed(sacn([level] * 3, sequence=number, sync=7), sacn_sync(7, sequence=number))
    assert bench.history == [[level] * 3 for level in range(9)]


@pytest.mark.parametrize("order", [(V4, V6), (V6, V4)])
def test_one_cid_on_both_ip_families_is_one_source(order):
    bench, desk = Bench(2, universe_size=3), Console()
    for color in [RED, BLUE] * 10:
        for universe in 1, 2:
            packet = desk.packet(color, universe)
            for address in order:
                bench.feed(packet, address=address)
        bench.wait(0.025)
    assert bench.history == [RED * 2, BLUE * 2] * 10
    assert (len(bench.builder.sources), bench.builder.drops) == (1, {})
    bench.feed(desk.packet(GREEN, 1), desk.packet(GREEN, 2), address=order[1])
    assert bench.shown == GREEN * 2
    bench.feed(*(desk.packet([], u, options=TERMINATED) for u in (1, 2)), address=order[1])
    assert bench.shown is None


@pytest.mark.parametrize("period", [1, 2, 12, 15, 32])
@given(orders=st.lists(st.permutations([V4, V6]), min_size=40, max_size=40))
def test_it_stays_one_when_it_counts_anew_whichever_family_is_read_first(period, orders):
    bench, looks = Bench(2, universe_size=3), [[n, 0, 255 - n] for n in range(len(orders))]
    for number, order in enumerate(orders):
        frame = [sacn(looks[number], u, sequence=number % period) for u in (1, 2)]
        for address in order:
            bench.feed(*frame, address=address)
        bench.wait(0.025)
    assert bench.history == [look * 2 for look in looks]
    assert len(bench.builder.sources) == 1


@pytest.mark.parametrize("first", range(4))
def test_two_hosts_that_share_a_cid_stay_two_on_both_families(first):
    bench, one, other = Bench(), Console(), Console()
    for turn in range(12):
        red, green = one.packet([turn, 0, 0]), other.packet([0, turn + 1, 0])
        sent = [(red, V4), (green, "2001:db8::8"), (red, V6), (green, "192.0.2.8")]
        for packet, address in sent[0 if turn else first :]:
            bench.feed(packet, address=address)
        bench.wait(0.025)
    assert bench.history[-3:] == [[10, 11, 0], [11, 11, 0], [11, 12, 0]]
    assert len(bench.builder.sources) == 2


@pytest.mark.parametrize("lead", [0, 1, -1, 5, 100])
def test_a_host_on_ipv4_and_another_on_ipv6_are_told_apart_by_their_counts(lead):
    bench = Bench()
    for number in range(20):
        bench.feed(sacn(RED, sequence=number), address=V4)
        bench.feed(sacn(BLUE, sequence=number + lead), address=V6)
        bench.wait(0.025)
    assert bench.shown == [255, 0, 255]


def test_one_cid_under_two_names_is_two_hosts():
    bench = Bench()
    bench.feed(sacn(RED, name="One", cid="shared"), address=V4)
    bench.feed(sacn(BLUE, name="Other", cid="shared"), address=V6)
    bench.wait(0.2)
    assert bench.shown == [255, 0, 255]


def test_two_input_ports_of_one_art_net_node_are_merged():
    bench = Bench()
    bench.feed(art_dmx(RED, port=0, sequence=9), art_dmx(BLUE, port=1, sequence=8))
    assert bench.shown == [255, 0, 255]


def test_an_art_net_sender_with_a_port_for_each_universe_is_one_source():
    bench = Bench(2, universe_size=3)
    for color in RED, BLUE:
        bench.feed(art_dmx(color, 1, port=0), art_dmx(color, 2, port=1), art_sync())
    assert bench.history == [RED * 2, BLUE * 2]
    assert len(bench.builder.sources) == 1


def test_art_net_starts_at_0_beside_sacn_at_1():
    bench = Bench(2, universe_size=3, protocols=("sacn", "artnet"), artnet_universe=0)
    bench.feed(art_dmx(RED, 0), art_dmx(GREEN, 1), sacn(BLUE, 1))
    bench.wait(0.2)
    assert bench.shown == [255, 0, 255, *GREEN]
    assert {s.protocol: s.universes for s in bench.builder.sources} == {
        "artnet": (0, 1),
        "sacn": (1,),
    }


@pytest.mark.parametrize("cid", ["Desk", "Timekeeper"])
@pytest.mark.parametrize("address", ["192.0.2.1", V6])
def test_sync_serves_the_data_that_names_its_address_from_anywhere(cid, address):
    bench, desk = Bench(), Console(sync=7)
    for number, color in enumerate([RED, BLUE]):
        bench.feed(desk.packet(GREEN), desk.packet(color), address="127.0.0.1")
        bench.feed(sacn_sync(7, cid=cid, sequence=number), address=address)
    assert bench.history == [GREEN, RED, BLUE]


@pytest.mark.parametrize("cid", ["Desk", "Backup"])
def test_a_backups_sync_does_not_cut_the_main_desks_frame(cid):
    bench, main = Bench(2, universe_size=3), Console(sync=7, priority=150)
    bench.feed(main.packet(RED, 1), main.packet(RED, 2), sacn_sync(7), main.packet(BLUE, 1))
    backup = sacn(GREEN, cid=cid, sync=7), sacn_sync(7, cid=cid, sequence=99)
    bench.feed(*backup, address="192.0.2.8")
    bench.feed(main.packet(BLUE, 2), sacn_sync(7, sequence=1))
    assert bench.history == [RED * 2, BLUE * 2]


def test_a_look_sent_once_and_terminated_in_one_burst_is_shown_and_held():
    bench, desk = Bench(on_loss="hold"), Console()
    bench.feed(desk.packet(RED), desk.packet(RED, options=TERMINATED), burst=True)
    assert [(frame.held, frame.run) for frame in bench.frames] == [
        (False, bytes(RED)),
        (True, bytes(RED)),
    ]
