"""The layout's settings, as people type them and as hosts store them."""

import json
import os

import pytest

from sk6812.errors import ConfigError
from sk6812.settings.layout import LayoutConfig
from tests.core.layout.pictures import picture

LEDMAP = b'{"width": 2, "height": 2, "map": [2, -1, 0, 1]}'


@pytest.mark.parametrize(
    "typed",
    [
        [0, "30-34"],
        [0.0, "34-30"],
        ["0", "30 - 34"],
        "0, 30-34",
        "0 30\u201334,",
        "0;30..34",
        '[0, "30-34"]',
        ["0,30-34"],
    ],
)
def test_skip_is_read_as_typed(typed):
    assert LayoutConfig(skip=typed).skip == (0, "30-34")


@pytest.mark.parametrize("typed", [-1, "-1", "3-", "1-2-3", "first", 1.5, True, [[1, 2]], 10**9])
def test_a_bad_skip_is_refused(typed):
    with pytest.raises(ConfigError, match="skip must be LEDs counted from 0"):
        LayoutConfig(skip=typed)


@pytest.mark.parametrize("typed", [range(10**9), "1," * 6000, "1 " * 10**6], ids=type)
def test_an_endless_skip_is_refused(typed):
    with pytest.raises(ConfigError, match=r"at most 5000 items|shorter list"):
        LayoutConfig(skip=typed)


@pytest.mark.parametrize("typed", [[16, 8], ["16", "8"], "16x8", "16 \xd7 8", "[16, 8]", ["16X8"]])
def test_panel_is_read_as_typed(typed):
    assert LayoutConfig(panel=typed).panel == (16, 8)


def test_one_number_is_a_square_panel():
    assert LayoutConfig(panel=8).panel == (8, 8)


@pytest.mark.parametrize("typed", [[0, 8], [1, 2, 3], "wide", [], True])
def test_a_bad_panel_is_refused(typed):
    with pytest.raises(ConfigError, match="panel must be columns and rows"):
        LayoutConfig(panel=typed)


def test_a_map_is_kept_as_content_whichever_way_it_came(tmp_path):
    file = tmp_path / "tree.json"
    file.write_bytes(LEDMAP)
    stored = json.dumps(LayoutConfig(map=file).to_dict())
    file.unlink()
    config = LayoutConfig.from_dict(json.loads(stored))
    assert config == LayoutConfig(map=LEDMAP) == LayoutConfig(map=json.loads(LEDMAP))
    assert picture(4, map=config.map) == "2 . / 0 1"


def test_text_is_never_opened_as_a_path(tmp_path):
    (tmp_path / "tree.json").write_bytes(LEDMAP)
    with pytest.raises(ConfigError, match="map must be a map's content"):
        LayoutConfig(map=str(tmp_path / "tree.json"))


def test_a_file_that_cannot_be_used_is_named(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "bad").write_text("[0, 0]")
    for name, cause in {"pipe": "not a file", "bad": "entry 2", "gone": "No such file"}.items():
        with pytest.raises(ConfigError, match=f"/{name}'.*{cause}") as caught:
            LayoutConfig(map=tmp_path / name)
        assert caught.value.key == "map"


@pytest.mark.parametrize(
    "other", [{"width": 2}, {"skip": [0]}, {"panel": 2}, {"start": "top-right"}, {"vertical": True}]
)
def test_a_map_stands_alone(other):
    with pytest.raises(ConfigError, match=f"{next(iter(other))} does not go with a map"):
        LayoutConfig(map=LEDMAP, **other)


def test_a_map_without_a_size_is_a_plain_strip_or_takes_a_width():
    assert picture(4, map=[2, -1, 0, 1]) == "2 0 1"
    assert picture(4, map=[2, -1, 0, 1], width=2) == "2 . / 0 1"


def test_a_map_for_a_longer_strip_says_where():
    with pytest.raises(ConfigError, match=r"needs 3 LEDs \(the last is at row 1, column 1\)"):
        picture(2, map=LEDMAP)


@pytest.mark.parametrize(
    "stored",
    [
        {"places": [0, 0]},
        {"places": [-1]},
        {"places": [0, "x"]},
        {"places": [4], "width": 2, "height": 2},
        {"places": [0], "width": 2},
        {"places": [0], "width": 2000, "height": 2000},
    ],
)
def test_damaged_content_is_refused(stored):
    with pytest.raises(ConfigError, match="map places must") as caught:
        LayoutConfig(map=stored)
    assert caught.value.key == "map"
