"""Editing a running node over its API, down to the file and the wire."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import fields

import pytest

from sk6812 import DmxConfig, Driver, StripConfig
from tests.rig.machine import MODELS
from tests.rig.node import Node
from tests.rig.packets import Console

WEB = "[web]\nedit = true\n"
STRIP = '[[strip]]\nname = "Desk"\npixels = 2  # Counted.\ntransition = 0\n'
RED = [0, 255, 0]  # As GRB.
DESK = {"name": "Desk", "id": "desk", "pixels": 2, "transition": 0}


def put(node, *strips, **options):
    body = {"revision": node.api("config")["revision"], "strip": strips}
    return node.call("PUT", "config", body, **options)


def refusal(answer):
    status, body = answer
    return status, body["error"]["code"], body["error"]["key"]


@pytest.fixture
def node(pi, tmp_path):
    with Node(tmp_path, WEB + STRIP) as running:
        running.api("strips/desk", type="set", rgb=[255, 0, 0])
        pi.wire().wait(RED * 2)
        yield running


@contextmanager
def unchanged(pi, node):
    """Hold that the block leaves the folder as it was, and the strip lit and running."""

    def listing():
        return {path.name for path in node.file.parent.iterdir()}, node.file.read_bytes()

    before, wire = listing(), pi.wire()
    wire.clear()
    yield
    node.api("strips/desk", type="set", rgb=[0, 0, 255])
    wire.wait([0, 0, 255] * 2)
    assert all(any(frame.data) for frame in wire.frames())
    assert listing() == before


def test_an_empty_node_gets_its_first_strip_and_keeps_it(pi, tmp_path):
    with Node(tmp_path, WEB) as node:
        assert (node.api()["strips"], node.api()["node"]["edit"]) == ([], True)
        status, config = put(node, {"name": "Desk", "pixels": "1", "power_on": "On"})
        assert (status, config) == (200, node.api("config"))
        assert config["strip"] == [{"name": "Desk", "id": "desk", "pixels": 1, "power_on": "on"}]
        pi.wire().wait([255] * 3)
        node.kill()
        node.start()
        assert node.api("config") == config
        assert put(node)[0] == 200
        pi.wire().wait([0] * 3)


def test_a_change_reaches_the_wire_and_a_rename_keeps_the_light(pi, node):
    assert node.api("config")["strip"] == [DESK]
    assert put(node, DESK | {"name": "Bench", "pixels": 3})[0] == 200
    pi.wire().wait(RED * 3)
    assert node.api("strips/desk")["info"]["name"] == "Bench"
    assert "pixels = 3  # Counted." in node.file.read_text()


@pytest.mark.parametrize("listen", ["127.0.0.1", "0.0.0.0"])
def test_editing_needs_the_files_leave_and_the_token(pi, tmp_path, listen):
    def text(edit):
        return f'[web]\nlisten = "{listen}:6812"\n{edit}\n{STRIP}'

    def tries(token):
        return {
            refusal(put(node, token=token)),
            refusal(node.call("PUT", "backup", node.api("backup"), token=token)),
            refusal(node.call("POST", "map", b"[0]", token=token)),
        }

    with Node(tmp_path, text("")) as node:
        assert node.api()["node"]["edit"] is False
        assert tries(True) == {(403, "read_only", None)}
        assert "edit = true" in put(node)[1]["error"]["message"]
        assert node.reload(text("edit = true"))
        refused = (
            (403, "needs_token", None) if listen == "127.0.0.1" else (401, "unauthorized", None)
        )
        assert tries(None) == tries("0" * 32) == {refused}
        assert put(node, DESK)[0] == 200
        assert node.reload(text("edit = false"))
        assert tries(True) == {(403, "read_only", None)}
        assert node.file.read_text() == text("edit = false")


def test_what_is_refused_changes_nothing(pi, node):
    revision = node.api("config")["revision"]
    segment = {"name": "Left", "start": 0, "pixels": 1}
    with unchanged(pi, node):
        for strips, key in [
            ([DESK | {"pixels": 0}], "pixels"),
            ([DESK | {"dmx": {"universe": 70000}}], "universe"),
            ([DESK | {"pixles": 1}], "pixles"),
            ([DESK | {"output": "spi:/dev/null"}], "output"),
            ([DESK | {"output": "spi:/dev/spidev0.0/../null"}], "output"),
            ([DESK | {"name": 'x"\n[node]'}], "name"),
            ([DESK | {"id": ["desk"]}], "id"),
            ([DESK | {"segment": [segment, segment | {"start": 1}]}], "name"),
            ([DESK, {"name": "Shelf", "pixels": 1}], "output"),
            ([DESK, 7], "strip"),
            ([DESK] * 10_000, "strip"),
        ]:
            assert refusal(put(node, *strips)) == (400, "invalid", key), strips[:2]
        for body, key in [
            ({"strip": []}, "revision"),
            ({"revision": revision}, "strip"),
            ({"revision": revision, "strip": [], "web": {"listen": "0.0.0.0:80"}}, "web"),
            ({"revision": revision, "strip": [], "node": {"state_dir": "elsewhere"}}, "node"),
        ]:
            assert refusal(node.call("PUT", "config", body)) == (400, "invalid", key)
        status, body = put(node, DESK | {"output": "spi:/dev/spidev4.0"})
        assert refusal((status, body)) == (400, "unusable", "output")
        assert "spidev4.0" in body["error"]["message"]


def test_an_output_that_another_program_holds_leaves_the_old_strip(pi, node, tmp_path_factory):
    held = f'[web]\nlisten = "off"\n{STRIP}output = "spi:/dev/spidev1.0"'
    with Node(tmp_path_factory.mktemp("other"), held), unchanged(pi, node):
        answer = put(node, DESK | {"output": "spi:/dev/spidev1.0"})
        assert refusal(answer) == (400, "unusable", "output")


def test_an_edit_by_hand_or_by_another_client_makes_a_revision_stale(pi, node):
    config = node.api("config")
    node.file.write_text(f"{WEB}{STRIP}gamma = 1\n")
    assert refusal(node.call("PUT", "config", config))[:2] == (409, "stale")
    assert node.reload()
    config = node.api("config")
    assert config["strip"] == [DESK | {"gamma": 1}]
    bodies = [config | {"strip": [DESK | {"pixels": count}]} for count in (3, 4, 5, 6)]
    with ThreadPoolExecutor(4) as pool:
        statuses = list(pool.map(lambda body: node.call("PUT", "config", body)[0], bodies))
    assert sorted(statuses) == [200, 409, 409, 409]
    pi.wire().wait(RED * (3 + statuses.index(200)))


def test_a_file_that_was_broken_by_hand_is_not_overwritten(pi, node):
    config = node.api("config")
    node.file.write_text("[[strip")
    with unchanged(pi, node):
        status, body = node.call("PUT", "config", config)
        assert (status, "not valid TOML" in body["error"]["message"]) == (503, True)


@pytest.mark.parametrize(("trouble", "words"), [("full", "Make room"), ("ro", "sk6812 install")])
def test_a_disk_that_takes_no_write_leaves_file_and_strip(pi, tmp_path, trouble, words):
    (disk := tmp_path / "disk").mkdir()
    node = Node(tmp_path, "")
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4k", "small", disk], check=True)
    try:
        (disk / "node.toml").write_text(f'{WEB}{STRIP}power_on = "on"')
        node.file.unlink()
        node.file.symlink_to(disk / "node.toml")
        if trouble == "ro":
            subprocess.run(["mount", "-o", "remount,ro", disk], check=True)
        with node, unchanged(pi, node):
            status, body = put(node, DESK | {"pixels": 3})
            assert (status, words in body["error"]["message"]) == (503, True)
        assert [path.name for path in disk.iterdir()] == ["node.toml"]
    finally:
        subprocess.run(["umount", disk], check=True)


def test_a_new_name_and_patch_take_no_dark_frame_and_a_refusal_takes_them_back(pi, node):
    assert put(node, DESK | {"dmx": {}})[0] == 200
    wire, moved = pi.wire(), DESK | {"name": "Bench", "dmx": {"universe": 5}}
    wire.wait(RED * 2)
    wire.clear()
    other = {"name": "Shelf", "pixels": 1, "output": "spi:/dev/spidev1.0"}
    with Driver(StripConfig(**other)):
        assert put(node, moved, other)[0] == 400
    assert node.api("strips/desk")["info"]["patch"][0]["universe"] == 1
    assert put(node, moved)[0] == 200
    with Console().showing([0, 0, 255] * 2, 5):
        wire.wait([0, 0, 255] * 2)
    assert all(any(frame.data) for frame in wire.frames())


def test_a_backup_moves_settings_and_presets_but_no_secret(pi, node, tmp_path_factory):
    node.api("strips/desk", type="save_preset", name="Red")
    backup = node.api("backup")
    assert node.token not in str(backup)
    assert node.api()["node"]["id"] not in str(backup)
    with unchanged(pi, node):
        for damage, key in [
            ({"presets": {"desk": [{"name": "Red"}]}}, "presets"),
            ({"presets": {"shelf": []}}, "presets"),
            ({"backup": 2}, "backup"),
            ({"token": "mine"}, "token"),
        ]:
            body = backup | {"strip": [DESK | {"pixels": 9}]} | damage
            assert refusal(node.call("PUT", "backup", body)) == (400, "invalid", key)
    node.stop()
    with Node(tmp_path_factory.mktemp("other"), WEB) as other:
        assert other.call("PUT", "backup", backup)[0] == 200
        other.stop()
        other.start()
        assert other.api("backup") == backup
        other.api("strips/desk", type="preset", name="Red")
        pi.wire().wait(RED * 2)


def test_the_forms_get_every_setting_and_this_boards_outputs(pi, tmp_path):
    pi.boot("pi4", spi=())
    with Node(tmp_path, "") as node:
        described = node.api("settings")
    strip = {field["key"]: field for field in described["strip"]}
    assert list(strip) == [field.name for field in fields(StripConfig)]
    assert [f["key"] for f in strip["dmx"]["fields"]] == [f.name for f in fields(DmxConfig)]
    facts = [strip["gamma"][fact] for fact in ("kind", "least", "most", "whole", "default")]
    assert facts == ["number", 1, 4, False, 2.2]
    assert strip["pixels"]["required"]
    assert strip["chip"]["options"] == list(described["chips"])
    assert strip["segment"]["item"]["fields"][0]["key"] == "name"
    outputs = {offer["output"]: offer for offer in described["outputs"]}
    assert "dtparam=spi=on" in outputs["spi"]["findings"][0]["message"]
    assert outputs["virtual"]["findings"] == []


@pytest.mark.parametrize("model", MODELS)
def test_every_board_offers_an_output_that_works(pi, tmp_path, model):
    pi.boot(model)
    with Node(tmp_path, WEB) as node:
        first, *_ = node.api("settings")["outputs"]
        assert put(node, {"pixels": 1, "output": first["output"]})[0] == 200
