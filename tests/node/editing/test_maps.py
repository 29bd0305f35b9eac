"""Map files: beside the node's file, and uploaded."""

import json

import pytest

from ola_plugin.file import read_config
from sk6812 import ConfigError
from tests.rig.node import Node

TEXT = """\
[web]
edit = true
[[strip]]
name = "Tree"
pixels = 3
transition = 0
[strip.layout]
map = "maps/tree.json"  # Traced.
"""


def first_pixel_on(led):
    return [0, 0, 0] * led + [0, 255, 0] + [0, 0, 0] * (2 - led)


@pytest.fixture
def node(pi, tmp_path):
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps/tree.json").write_text('{"map": [2, 0, 1]}')
    with Node(tmp_path, TEXT) as running:
        spans = [{"colors": [[255, 0, 0]], "count": 1}]
        running.api("strips/tree", type="paint", spans=spans, clear=True)
        pi.wire().wait(first_pixel_on(2))
        yield running


def put(node, **layout):
    config = node.api("config")
    config["strip"][0]["layout"] = layout
    return node.call("PUT", "config", config)


def uploads(node):
    return list(node.file.parent.glob("node-map-*"))


def test_a_path_starts_at_the_file_and_an_error_names_it(tmp_path, monkeypatch):
    monkeypatch.chdir("/")
    (file := tmp_path / "node.toml").write_text(TEXT.replace("map =", "MAP ="))
    with pytest.raises(ConfigError, match=f"{tmp_path}/maps/tree.json"):
        read_config(file)


def test_a_changed_map_is_taken_up_on_reload_and_a_bad_one_changes_nothing(pi, node, tmp_path):
    revision = node.api("config")["revision"]
    (tmp_path / "maps/tree.json").write_text('{"map": [1, 0, 2]}')
    assert node.api("config")["revision"] != revision
    assert node.reload()
    pi.wire().wait(first_pixel_on(1))
    (tmp_path / "maps/tree.json").write_text('{"map": [1, 0')
    assert not node.reload()
    assert "tree.json" in node.log


def test_another_edit_leaves_the_users_own_map_alone(node):
    config = node.api("config")
    config["strip"][0]["gamma"] = 1
    assert node.call("PUT", "config", config)[0] == 200
    assert ('"maps/tree.json"  # Traced.' in node.file.read_text(), uploads(node)) == (True, [])


def test_an_upload_gets_a_file_of_its_own_for_as_long_as_it_is_used(pi, node, tmp_path):
    for led, content in enumerate(["[0, 2, 1]", '{"width": 2, "height": 2, "map": [1, -1, 0, 2]}']):
        _, answer = node.call("POST", "map", content.encode("utf-16"))
        assert put(node, **answer)[0] == 200
        pi.wire().wait(first_pixel_on(led))
        assert len(uploads(node)) == 1
    node.kill()
    node.start()
    assert node.api("strips/tree")["info"]["width"] == 2
    assert put(node)[0] == 200
    assert (uploads(node), (tmp_path / "maps/tree.json").exists()) == ([], True)


def test_a_map_larger_than_a_command_fits(node):
    count = 5000
    cells = [index // 30 if index % 30 == 0 else -1 for index in range(30 * count)]
    content = json.dumps({"width": 500, "height": 300, "map": cells}).encode()
    _, layout = node.call("POST", "map", content)
    strip = {"pixels": count, "output": "virtual", "layout": layout}
    assert node.call("PUT", "config", node.api("config") | {"strip": [strip]})[0] == 200
    assert node.api()["strips"][0]["info"]["height"] == 300


def test_a_path_or_a_bad_map_is_refused(node, tmp_path):
    path = str(tmp_path / "maps/tree.json")
    answers = [put(node, **{key: path}) for key in ("map", "MAP")]
    answers += [put(node, map=[0, 1, 7]), node.call("POST", "map", b"<html>")]
    assert [(status, body["error"]["key"]) for status, body in answers] == [(400, "map")] * 4
    assert (node.file.read_text(), uploads(node)) == (TEXT, [])


def test_a_map_may_end_with_leds_that_it_leaves_out(pi, node):
    status, config = put(node, map={"places": [1, 0, -1]})
    assert (status, config["strip"][0]["layout"]) == (200, {"map": {"places": [1, 0]}})
