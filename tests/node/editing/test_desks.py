"""What a desk sets is kept in the node's file."""

import subprocess
import tomllib
from time import monotonic

import pytest

from tests.rig.desk import LABEL, START_ADDRESS, NetworkDesk
from tests.rig.node import Node
from tests.rig.waiting import eventually

TEXT = """\
[web]
edit = true

[[strip]]
name = "Desk"
pixels = 2
power_on = "on"

[strip.dmx]
protocols = ["artnet"]
rdm = true
address = 1  # As patched.
"""
WHITE = bytes([255] * 6)


@pytest.fixture
def desk(pi):
    with NetworkDesk() as made:
        yield made


def filed(node):
    return tomllib.loads(node.file.read_text())["strip"][0]


def test_a_burst_from_a_desk_is_kept_in_few_writes_with_no_dark_frame(pi, desk, tmp_path):
    wire, versions = pi.wire(), set()
    with Node(tmp_path, TEXT) as node:
        [fixture], began = desk.find(), monotonic()
        for address in range(2, 41):
            fixture.set(START_ADDRESS, address.to_bytes(2))
            versions.add(node.file.read_text())
        assert len(versions) <= 2 + monotonic() - began
        fixture.set(LABEL, b'Truss "1"')
        eventually(lambda: filed(node)["name"] == 'Truss "1"')
        assert "address = 40  # As patched." in node.file.read_text()
        assert node.reload()
        assert {frame.data for frame in wire.frames()} == {WHITE}
        node.kill()
        node.start()
        assert desk.find() == [fixture]
        assert (fixture.info().address, node.api("strips/desk")["info"]["name"]) == (
            40,
            'Truss "1"',
        )


def test_a_desks_change_outdates_a_revision_and_spares_an_edit_by_hand(pi, desk, tmp_path):
    with Node(tmp_path, TEXT) as node:
        [fixture], config = desk.find(), node.api("config")
        fixture.set(START_ADDRESS, b"\0\7")
        assert node.call("PUT", "config", config)[0] == 409
        node.file.write_text(node.file.read_text().replace("pixels = 2", "pixels = 3"))
        fixture.set(START_ADDRESS, b"\0\11")
        assert node.reload()
        assert (filed(node)["pixels"], fixture.info().address) == (3, 9)
        fixture.set(START_ADDRESS, b"\0\12")
    assert filed(node)["dmx"]["address"] == 10


def test_a_file_that_cannot_be_written_is_reported_once(pi, desk, tmp_path):
    node = Node(tmp_path, TEXT)
    subprocess.run(["mount", "--bind", "-o", "ro", node.file, node.file], check=True)
    try:
        with node:
            desk.find()[0].set(START_ADDRESS, b"\0\7")
            eventually(lambda: "cannot be written" in node.log)
            assert desk.find()[0].info().address == 7
    finally:
        subprocess.run(["umount", node.file], check=True)
    assert node.log.count("What a desk has set") == 1


def test_two_nodes_with_one_file_are_two_fixtures(pi, desk, tmp_path):
    uids = set()
    for name in "ab":
        with Node(tmp_path / name, TEXT):
            uids.add(desk.find()[0].uid)
    assert len(uids) == 2
