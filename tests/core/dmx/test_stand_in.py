"""A strip's idle thread reads the sockets in place of the hub's, and nothing is lost by it."""

import random
import socket
import threading
import time
from contextlib import ExitStack, closing

import pytest

from sk6812 import AllowLive, DmxConfig, Driver, Set, StripConfig
from sk6812.dmx import Listener
from sk6812.dmx.merge import frames as receiver
from sk6812.dmx.merge import streams as sources
from sk6812.dmx.network import sockets as ports
from sk6812.dmx.network import thread as hub
from sk6812.driver import output_thread as pump
from tests.core.dmx.helpers import Ear, strip
from tests.rig import packets
from tests.rig.packets import Console, sacn, send
from tests.rig.waiting import TIMEOUT_S, eventually

NEVER_S = 10 * TIMEOUT_S


@pytest.fixture(autouse=True)
def _no_timer_hides_a_lost_wake(pi, monkeypatch):
    monkeypatch.setattr(hub, "_SCAN_S", NEVER_S)
    monkeypatch.setattr(receiver, "_SWEEP_S", NEVER_S)
    monkeypatch.setattr(pump, "_REFRESH_S", NEVER_S)
    monkeypatch.setitem(sources.TIMEOUT_S, "sacn", NEVER_S)


class StandIn(threading.Thread):
    """Stands in for a listener until `needed()`, or until it is sent away."""

    def __init__(self, listener, needed=lambda: False):
        super().__init__(daemon=True)
        self._listener, self._needed, self._asked = listener, needed, threading.Event()
        self.start()
        assert self._asked.wait(TIMEOUT_S)

    def run(self):
        self._listener.stand_in(time.monotonic() + NEVER_S, self._ask)

    def _ask(self):
        answer = self._needed()
        self._asked.set()
        return answer

    def leaves(self):
        self.join(TIMEOUT_S)
        return not self.is_alive()


def start_stream(ear, desk, slots):
    """Show a first frame, and let the timers that a newcomer sets run out."""
    desk.show(slots, size=3)
    ear.sees(slots)
    eventually(lambda: ear.announcements)


def test_the_output_thread_reads_its_own_frames(pi, monkeypatch):
    readers, parse = [], ports.SERVICES["sacn"].parse

    def spy(datagram):
        readers.append(threading.current_thread().name)
        return parse(datagram)

    monkeypatch.setitem(ports.SERVICES, "sacn", ports.SERVICES["sacn"]._replace(parse=spy))
    wire, desk, levels = pi.wire(), Console(), iter(range(10_000))

    def play():
        slots = [next(levels) % 255 + 1] * 3
        desk.send(slots)
        wire.wait(slots)
        return readers[-1] == "sk6812 Bar"

    with Driver(StripConfig(name="Bar", pixels=1, gamma=1, dmx=DmxConfig())):
        eventually(play, describe=lambda: set(readers))
    assert readers[0] == "sk6812 dmx"


def test_what_a_stand_in_leaves_unread_goes_to_the_hub():
    desk = Console()
    with Ear() as ear, Ear(universe=2) as other:
        start_stream(ear, desk, [1] * 3)
        sent = threading.Event()
        thread = StandIn(ear.listener, lambda: ear.shown == [2] * 3 and sent.wait(TIMEOUT_S))
        desk.send([2] * 3)
        desk.send([3] * 3, 2)
        sent.set()
        assert thread.leaves()
        other.sees([3] * 3)


@pytest.mark.parametrize("needed_at_once", [False, True])
def test_a_timer_that_a_stand_in_sets_is_kept(needed_at_once):
    desk = Console()
    with Ear(2, universe_size=3) as ear:
        start_stream(ear, desk, [1] * 6)
        answers = iter([False])
        thread = StandIn(ear.listener, lambda: next(answers, needed_at_once))
        desk.send([2] * 3)  # The second universe never comes.
        ear.sees([2, 2, 2, 1, 1, 1])
        assert thread.leaves()


def test_a_poll_that_a_stand_in_reads_is_answered():
    with Ear(protocols=("artnet",)) as ear, packets.udp_socket() as desk:
        desk.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        desk.bind(("127.0.0.2", packets.ARTNET_PORT))
        desk.settimeout(TIMEOUT_S)
        StandIn(ear.listener)
        desk.sendto(packets.art_poll(), ("127.0.0.1", packets.ARTNET_PORT))
        assert desk.recv(1024).startswith(b"Art-Net\0\0\x21")


def test_a_flood_is_left_to_the_hub():
    with Ear() as ear:
        thread = StandIn(ear.listener)
        for _ in range(3 * ports.BURST):
            send(b"\0\x10 garbage")
        assert thread.leaves()
        eventually(lambda: ear.listener.drops() == {"malformed": 3 * ports.BURST})


def test_there_is_one_stand_in_and_it_leaves_with_its_strip():
    with Ear() as first, Ear() as second:
        thread = StandIn(first.listener)
        second.listener.stand_in(time.monotonic() + NEVER_S, pytest.fail)
        first.listener.close()
        assert thread.leaves()
        thread = StandIn(second.listener)
    assert thread.leaves()
    second.listener.stand_in(time.monotonic() + NEVER_S, pytest.fail)


def test_a_failing_callback_does_not_fail_the_stand_in(caplog):
    with closing(Listener(strip(universe=2), lambda _: 1 / 0, lambda: None)), Ear() as ear:
        StandIn(ear.listener)
        send(sacn([1] * 3, 2))
        send(sacn([2] * 3))
        ear.sees([2] * 3)
    assert [record.exc_info[0] for record in caplog.records] == [ZeroDivisionError]


def test_every_input_reaches_the_wire_whichever_thread_is_reading(pi):
    rng, desk = random.Random(6812), Console()
    outputs = [pi.add_spi(f"{bus}.0") for bus in range(3)]
    wires = [pi.wire(output) for output in outputs]

    def open_strip(number):
        dmx = DmxConfig(universe=number + 1)
        config = StripConfig(pixels=1, output=outputs[number], gamma=1, transition=0, dmx=dmx)
        return drivers.enter_context(Driver(config))

    with ExitStack() as drivers:
        strips = [open_strip(number) for number in range(3)]
        for level in range(1, 200):
            slots, number = [level] * 3, rng.randrange(3)
            action = rng.choice(["one", "all", "command", "reopen"])
            if action == "command":
                strips[number].send(AllowLive(allowed=False))
                strips[number].send(Set(rgb=(255, 255, 255), brightness=level))
                wires[number].wait(slots)
                strips[number].send(AllowLive(allowed=True))
                continue
            if action == "reopen":
                strips[number].close()
                strips[number] = open_strip(number)
            chosen = rng.sample(range(3), 3) if action == "all" else [number]
            for each in chosen:
                desk.send(slots, each + 1)
            for each in chosen:
                wires[each].wait(slots)
        assert [(s.state.error, s.state.drops) for s in strips] == [(None, {})] * 3
