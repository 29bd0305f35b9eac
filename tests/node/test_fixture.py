"""A desk finds, identifies and addresses a real node, and what it sets reaches the wire."""

import tomllib
from time import monotonic

import pytest

from tests.node.dmx_nodes import dmx_node, grb, ramp, strip_text
from tests.rig import desk as desks
from tests.rig.desk import IDENTIFY, LABEL, PERSONALITY, START_ADDRESS, NetworkDesk
from tests.rig.network import SUBNET, Lan
from tests.rig.node import Node
from tests.rig.packets import art_dmx, art_poll, repeating, send
from tests.rig.qlc import Fixture, qlc
from tests.rig.waiting import eventually

RDM = {"protocols": ["artnet"], "rdm": True}
SINGLE_RGB = b"\7"


@pytest.fixture
def desk(pi):
    with NetworkDesk() as desk:
        yield desk


def sending(levels, universe=1):
    return repeating(lambda: send(art_dmx(levels, universe)))


def stored(node):
    return tomllib.loads(node.file.read_text())["strip"][0]


def test_what_a_desk_sets_reaches_the_wire_and_outlives_a_power_cut(pi, desk, tmp_path):
    wire = pi.wire()
    with Node(tmp_path, "# Hung in May.\n" + strip_text(4, **RDM)) as node:
        (fixture,) = desk.find()
        with sending(ramp(60)):
            wire.wait(grb(ramp(12)))
            fixture.set(START_ADDRESS, b"\0\x15")
            wire.wait(grb(ramp(12, 20)))
            fixture.set(PERSONALITY, SINGLE_RGB)
            wire.wait(grb(ramp(3, 20)) * 4)
        fixture.set(LABEL, b'Left "wing"')
        assert desk.address(long=b"Upstage", universe=0x123).universe == 0x123
        with sending(ramp(60, 100), 0x123):
            wire.wait(grb(ramp(3, 120)) * 4)
        eventually(lambda: stored(node)["dmx"].get("universe") == 0x123, 60)
        node.kill()

        node.start()
        (again,) = desk.find(0x123)
        assert (again.uid, again.get(LABEL)) == (fixture.uid, b'Left "wing"')
        assert desk.poll()[0].long == "Upstage"
        with sending(ramp(60, 50), 0x123):
            wire.wait(grb(ramp(3, 70)) * 4)
        assert node.api()["strips"][0]["info"]["id"] == "stage"
        assert node.file.read_text().startswith("# Hung in May.\n")


def test_a_burst_of_changes_blanks_nothing_and_makes_few_writes(pi, desk, tmp_path):
    wire, versions = pi.wire(), set()
    with dmx_node(tmp_path, 4, **RDM) as node:
        (fixture,) = desk.find()
        with sending([90] * 512):
            wire.wait([90] * 12)
            wire.clear()
            began = monotonic()
            for number in range(2, 52):
                fixture.set(START_ADDRESS, number.to_bytes(2))
                fixture.set(LABEL, b"Take %d" % number)
                fixture.set(PERSONALITY, b"\1" if number % 2 else SINGLE_RGB)
                versions.add(node.file.read_text())
            assert len(versions) <= 2 + monotonic() - began
            eventually(wire.frames)
            assert {frame.data for frame in wire.frames()} == {bytes([90] * 12)}
    assert (stored(node)["name"], stored(node)["dmx"]["address"]) == ("Take 51", 51)


def test_identify_blinks_over_dmx_and_gives_the_strip_back(pi, desk, tmp_path):
    wire, look = pi.wire(), grb(ramp(12))
    with dmx_node(tmp_path, 4, **RDM), sending(ramp(12)):
        (fixture,) = desk.find()
        wire.wait(look)
        fixture.set(IDENTIFY, b"\1")
        eventually(lambda: len({frame.data for frame in wire.frames()} - {look, bytes(12)}))
        wire.wait(bytes(12))
        assert desk.poll()[0].locating
        assert not desk.address(command=2).locating
        wire.wait(look)
        assert fixture.get(IDENTIFY) == b"\0"


def test_sensors_read_the_strip(pi, desk, tmp_path):
    with dmx_node(tmp_path, 100, **RDM), sending([255] * 300):
        (fixture,) = desk.find()

        def reading(number):
            return int.from_bytes(fixture.get(desks.SENSOR_VALUE, bytes([number]))[1:3])

        eventually(lambda: reading(0) == 370)  # 100 pixels of 3 x 12 + 1 mA.
        eventually(lambda: reading(1) > 0)


def test_only_the_strips_that_allow_a_desk_answer_or_obey_it(desk, tmp_path):
    both = {"protocols": ["artnet", "ddp"], "output": "virtual", "rdm": True}
    text = strip_text(7, name="Private", allow=["127.0.0.3"], **both)
    text += strip_text(9, name="Open", **both)
    with Node(tmp_path, text), NetworkDesk("127.0.0.3") as owner:
        fixtures = {fixture.get(LABEL): fixture for fixture in owner.find()}
        for uid in fixtures[b"Private"].uid, desks.EVERYONE:
            desk.exchange(desks.art_rdm(desks.rdm(uid, IDENTIFY, b"\1", command=desks.SET)), 0)
        desk.exchange(desks.art_address(2, command=4), 0)
        assert [fixture.uid for fixture in desk.find()] == [fixtures[b"Open"].uid]
        assert [port["l"] for port in desk.query(desks.CONFIG)["config"]["ports"]] == [9]
        for _ in range(100):
            desk.exchange(art_poll(), 0)
        assert desk.poll()[0].short == "Open"
        assert {reply.short: reply.locating for reply in owner.poll(2)} == {
            "Private": False,
            "Open": True,
        }


def test_a_broadcast_finds_the_node_with_its_address_and_mac(pi, tmp_path):
    with Lan() as lan, NetworkDesk(lan.address, f"{SUBNET}.255") as desk:
        host = lan.add_host()
        text = '[node]\nname = "Roof Pi"\n' + strip_text(600, protocols=["artnet", "ddp"])
        with Node(tmp_path, text, prefix=host.prefix):
            replies, status = desk.poll(4), desk.query(desks.STATUS)["status"]
    assert [reply.universe for reply in replies] == [1, 2, 3, 4]
    reply = replies[0]
    assert (reply.address, reply.long) == (host.address, "Roof Pi: Stage (sk6812)")
    assert reply.mac == status["mac"] != "00:00:00:00:00:00"
    assert reply.version == (0, 2)
    assert 45 < reply.refresh_hz < 56


def test_qlc_finds_the_node(pi, tmp_path):
    with (
        Lan() as lan,
        dmx_node(tmp_path / "node", 600, protocols=["artnet"]),
        qlc(tmp_path, lan.add_host(), [Fixture([1, 2, 3])], "artnet") as log,
    ):
        eventually(lambda: "Stage (sk6812)" in log.read_text(), 60, log.read_text)
