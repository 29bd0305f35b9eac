"""Listeners on real sockets, in the emulated Pi's private network."""

import random
import socket
import subprocess
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from sk6812.dmx import Listener
from sk6812.dmx.network import sockets as ports
from sk6812.dmx.network import upkeep
from sk6812.dmx.network.datagrams import Reader, origin_of
from tests.core.dmx.helpers import Ear, strip
from tests.rig import packets
from tests.rig.packets import SACN_PORT, Console, art_dmx, ddp, sacn, send
from tests.rig.waiting import eventually

ALL = ("sacn", "artnet", "ddp")


@pytest.fixture(autouse=True)
def _quick_scans(pi, monkeypatch):
    monkeypatch.setattr(upkeep, "_SCAN_S", 0.05)


@contextmanager
def interface(name="show0"):
    commands = [
        f"link add {name} type veth peer name {name}far",
        f"address add 203.0.113.1/24 dev {name}",
        f"address add 2001:db8::1/64 dev {name} nodad",
        f"link set {name} up",
        f"link set {name}far up",
    ]
    subprocess.run(["ip", "-batch", "-"], input="\n".join(commands), text=True, check=True)
    try:
        routes = ["ip", "-6", "route", "show", "table", "local", "dev", name]
        eventually(lambda: b"ff00::/8" in subprocess.check_output(routes))
        yield name
    finally:
        subprocess.run(["ip", "link", "delete", name], check=True)


def joined(name):
    """The IPv4 sACN groups that the kernel has joined on an interface."""
    listing = subprocess.check_output(["ip", "-4", "maddress", "show", "dev", name], text=True)
    return {word for word in listing.split() if word.startswith("239.255.")}


def descriptors():
    return len(list(Path("/proc/self/fd").iterdir()))


@pytest.mark.parametrize("host", ["127.0.0.1", "::1", "239.255.1.2", "ff18::8300:102"])
def test_unicast_and_multicast_in_both_families(host):
    with interface() as name, Ear(universe=258) as ear:
        desk = Console(host=host, interface=name)
        ear.sees([1, 2, 3], lambda: desk.send([1, 2, 3], 258))


def test_25_universes_and_a_sync_group_are_each_heard_once():
    desk = Console(host=None, sync=700)
    with Ear(25, universe_size=3) as ear:
        ear.sees([1] * 75, lambda: desk.show([1] * 75, size=3))
        eventually(lambda: desk.show([1] * 75, size=3) or len(joined("eth0")) == 26)
        desk.sync(700)
        ear.frames.clear()
        for level in 2, 3:
            desk.show([9] * 75, size=3)
            desk.show([level] * 75, size=3)
            desk.sync(700)
            ear.sees([level] * 75)
        assert ear.history == [[2] * 75, [3] * 75]
        assert ear.listener.drops() == {}
        desk.terminate(*range(1, 26))
        eventually(lambda: len(joined("eth0")) == 25)


@pytest.mark.parametrize("group", ["239.255.0.1", "ff18::8300:1"])
def test_a_chosen_interface_hears_its_own_multicast_and_any_unicast(group):
    with interface() as name, Ear(interface=name) as chosen:
        assert (joined(name), joined("eth0")) == ({"239.255.0.1"}, set())
        desk = Console(host=group, interface=name)
        chosen.sees([1, 0, 0], lambda: desk.send([1, 0, 0]))
        with Ear() as anywhere:
            elsewhere = Console("Elsewhere", None, interface="eth0")
            anywhere.sees([0, 9, 0], lambda: elsewhere.send([0, 9, 0]))
            unicast = Console("Unicast")
            unicast.send([9, 9, 9], 2)
            chosen.sees([1, 0, 3], lambda: desk.send([1, 0, 0]) or unicast.send([0, 0, 3]))
        assert not any(levels and levels[1] for levels in chosen.history)


@pytest.mark.parametrize("chosen", ["show0", None])
def test_an_interface_that_comes_late_goes_and_returns(chosen, caplog):
    desk, missing = Console(host=None, interface="show0"), ["no_interface"] if chosen else []
    with Ear(interface=chosen) as ear:
        assert ear.findings == missing
        before = descriptors()
        for level in 1, 2:
            with interface():
                ear.sees([level] * 3, lambda level=level: desk.send([level] * 3))
                eventually(lambda: not ear.findings)
            eventually(lambda: ear.findings == missing and descriptors() == before)
    assert len(caplog.records) == 3 * len(missing)


def test_many_interfaces_take_few_descriptors():
    with Ear() as ear, ExitStack() as interfaces:
        before = descriptors()
        names = [interfaces.enter_context(interface(f"veth{number}")) for number in range(12)]
        eventually(lambda: all(map(joined, names)))
        desk = Console(host=None, interface=names[-1])
        ear.sees([1, 2, 3], lambda: desk.send([1, 2, 3]))
        assert descriptors() <= before + 2


def test_a_refused_join_is_reported_and_retried():
    limit = Path("/proc/sys/net/ipv4/igmp_max_memberships")
    usual = limit.read_text()
    limit.write_text("0")
    try:
        with Ear(interface="eth0") as ear:
            assert ear.findings == ["multicast_failed"]
            limit.write_text(usual)
            eventually(lambda: not ear.findings)
            assert joined("eth0") == {"239.255.0.1"}
    finally:
        limit.write_text(usual)


def test_joins_are_renewed_for_silent_universes(monkeypatch):
    monkeypatch.setattr(upkeep, "_RENEW_S", 0.5)
    join = b"\4\0\0\0" + socket.inet_aton("239.255.0.77")  # An IGMPv3 record.
    with socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM) as tap, Ear(universe=77):
        tap.bind(("far0", 0x0800))
        tap.settimeout(20)
        reports = 0
        while reports < 5:  # One join is reported twice.
            reports += join in tap.recv(2048)
        eventually(lambda: joined("eth0") == {"239.255.0.77"})


@pytest.mark.parametrize(("reuse", "code"), [(1, "sacn_port_shared"), (0, "sacn_port_unavailable")])
def test_another_program_on_the_port_is_logged_once_and_outlived(reuse, code, caplog):
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, reuse)
        other.bind(("", SACN_PORT))
        with Ear() as ear, Ear() as second, Ear(protocols=("ddp",)) as unaffected:
            assert (ear.findings, second.findings, unaffected.findings) == ([code], [code], [])
            other.close()
            eventually(lambda: not ear.findings and ear.announcements == 2)
            send(sacn([1, 2, 3]))
            ear.sees([1, 2, 3])
    (record,) = caplog.records
    assert "UDP port 5568" in record.message


def test_strips_share_a_thread_that_goes_with_the_last():
    before = descriptors(), threading.active_count()
    with Ear(protocols=ALL) as first, Ear(address=4) as second:
        assert threading.active_count() == before[1] + 1
        send(sacn(range(6)))
        first.sees([0, 1, 2])
        second.sees([3, 4, 5])
        first.listener.close()
        first.listener.put(1, 200, b"abc")
        send(sacn(range(6, 12), sequence=1))
        second.sees([9, 10, 11])
        assert (first.shown, second.findings) == ([0, 1, 2], [])
    assert (descriptors(), threading.active_count(), joined("eth0")) == (*before, set())


def test_only_the_chosen_protocols_are_bound_and_heard():
    with Ear(2, protocols=("ola",), universe_size=3) as ola:
        assert subprocess.check_output(["ss", "-Hulan"]) == b""
        with Ear(protocols=("artnet",)) as artnet:
            send(art_dmx([1, 2, 3]))
            artnet.sees([1, 2, 3])
        assert ola.frames == []
        ola.listener.put(2, 100, b"abc")
        ola.sees([0, 0, 0, *b"abc"])


def test_the_allow_list_is_each_strips_own():
    allow = ("127.0.0.2", "192.0.2.0/24", "2001:db8::/32")
    with Ear(protocols=ALL, allow=allow) as guarded, Ear(protocols=ALL) as anyone:
        send(sacn([9, 0, 0]), "::1")
        send(art_dmx([0, 9, 0]))
        send(ddp([0, 0, 9]))
        anyone.sees([9, 9, 9])
        send(sacn([1, 2, 3]), source="127.0.0.2")
        guarded.sees([1, 2, 3])
        assert guarded.history == [[1, 2, 3]]
        assert guarded.listener.drops() == {"not_allowed": 3}


def test_a_console_keeps_control_through_a_flood(caplog):
    rng, desk = random.Random(1), Console(priority=150)
    with Ear(protocols=ALL) as ear, packets.udp_socket() as sock:
        for level in range(40):
            ear.sees([level] * 3, lambda level=level: desk.send([level] * 3))
            for _ in range(100):
                sock.sendto(sacn([255] * 3, cid=rng.randbytes(16)), ("127.0.0.1", SACN_PORT))
                port = rng.choice([SACN_PORT, packets.ARTNET_PORT, packets.DDP_PORT])
                sock.sendto(b"\xff" + rng.randbytes(rng.randrange(700)), ("127.0.0.1", port))
        assert ear.history == [[level] * 3 for level in range(40)]
        eventually(lambda: ear.listener.drops()["malformed"] == 4000)
        assert ear.listener.drops()["too_many_sources"] > 3000
        assert len(ear.listener.sources()) <= 16
    assert caplog.records == []


@pytest.mark.parametrize("host", ["127.0.0.1", "::1"])
def test_a_backlog_is_read_whole_in_order_and_with_its_sender(host):
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    sent = [number.to_bytes(2) * (number % 70) for number in range(300)]
    with ports.bind(SACN_PORT, family) as sock, packets.udp_socket(host) as desk:
        reader, heard = Reader(sock, 1200), []
        for datagram in sent:
            desk.sendto(datagram, (host, SACN_PORT))
        eventually(lambda: heard.extend(reader.read()) or len(heard) == len(sent))
        assert [datagram for datagram, *_ in heard] == sent
        senders = {(address, *origin_of(raw).sender[:2]) for _, address, raw in heard}
        assert senders == {(host, host, desk.getsockname()[1])}
        assert list(reader.read()) == []


def test_an_overflow_is_counted_and_a_capped_buffer_reported_until_it_can_grow(monkeypatch):
    force = ports._SO_RCVBUFFORCE
    monkeypatch.setattr(ports, "_SO_RCVBUFFORCE", -1)  # It fails, as it does without root.
    limit = int(Path("/proc/sys/net/core/rmem_max").read_text())
    monkeypatch.setattr(ports, "BUFFER_BYTES", limit + 4096)
    flood = limit // 25_000 + 10
    busy, free = threading.Event(), threading.Event()
    listener = Listener(strip(), lambda _: busy.set() or free.wait(60), lambda: None)
    try:
        send(sacn([1] * 3))
        assert busy.wait(20)
        for _ in range(flood):
            send(b"\0\x10" + bytes(60_000))
        free.set()
        eventually(lambda: sum(listener.drops().values()) == flood, describe=listener.drops)
        assert listener.drops()["overflow"] > 0
        (finding,) = eventually(listener.findings)
        assert "net.core.rmem_max = 4194304" in finding.message
        monkeypatch.setattr(ports, "_SO_RCVBUFFORCE", force)
        eventually(lambda: not listener.findings())
    finally:
        free.set()
        listener.close()


def test_a_failing_callback_is_logged_once_and_deafens_nobody(caplog):
    broken = Listener(strip(universe=2), lambda _: 1 / 0, lambda: None)
    desk = Console()
    try:
        with Ear() as ear:
            for level in range(3):
                desk.send([level] * 3, 2)
                desk.send([level] * 3)
                ear.sees([level] * 3)
    finally:
        broken.close()
    assert [record.exc_info[0] for record in caplog.records] == [ZeroDivisionError]
