"""New DMX settings on a strip that is running."""

import pytest

from tests.core.dmx.helpers import Bench, Ear, strip
from tests.rig.packets import PRIORITIES, Console, art_dmx, ddp, sacn, send


def repatch(bench, **settings):
    bench.builder.repatch(strip(**settings), lambda *_: True, bench.now)
    bench.wait(0)


def test_a_new_address_shows_the_standing_levels_of_the_same_winners():
    bench, main = Bench(), Console("Main")
    bench.feed(sacn([9] * 6), main.packet([1] * 6))
    bench.feed(main.packet([0, 0, 0, 0, 150, 0], code=PRIORITIES))
    bench.wait(0.01)
    repatch(bench, address=4)
    assert bench.history == [[9, 9, 9], [9, 1, 9]]


@pytest.mark.parametrize("old", [sacn([1, 2, 3]), ddp([1, 2, 3])], ids=["sacn", "ddp"])
def test_the_old_picture_stays_until_the_new_universe_comes(old):
    bench = Bench()
    bench.feed(old)
    repatch(bench, universe=2, address=2)
    bench.wait(2)
    bench.feed(sacn([0, 4, 5, 6], 2))
    bench.wait(2)
    assert bench.history == [[1, 2, 3], [4, 5, 6]]


@pytest.mark.parametrize(
    ("on_loss", "left"), [("restore", None), ("hold", [1, 2, 3]), ("black", [0, 0, 0])]
)
def test_if_it_never_comes_the_stream_is_lost(on_loss, left):
    bench = Bench(on_loss=on_loss)
    bench.feed(sacn([1, 2, 3]))
    repatch(bench, universe=2, on_loss=on_loss)
    bench.wait(2.6)
    assert bench.history == [[1, 2, 3], left]
    assert left is None or bench.frame.held
    assert bench.builder.sources == ()


def test_a_listener_moves_to_other_groups_protocols_and_senders(pi):
    with Ear() as ear:
        ear.sees([1] * 3, lambda: send(sacn([1] * 3, priority=200)))
        ear.listener.repatch(strip(universe=2))
        desk = Console(host=None, priority=200)
        ear.sees([9] * 3, lambda: desk.send([9] * 3, 2))
        ear.listener.repatch(strip(universe=2, protocols=("sacn", "artnet"), allow=("127.0.0.1",)))
        assert ear.listener.sources() == ()
        ear.sees([3] * 3, lambda: send(art_dmx([3] * 3, 2)))


def test_a_new_name_changes_nothing(pi):
    with Ear(protocols=("ddp",)) as ear:
        ear.sees([1] * 3, lambda: send(ddp([1] * 3)))
        ear.listener.repatch(strip(name="Truss", protocols=("ddp",), long_name="Front truss"))
        assert (len(ear.frames), len(ear.listener.sources())) == (1, 1)
