"""`sk6812 test` on a strip with a layout."""

import pytest

from tests.rig.node import sk6812

STRIP = '[[strip]]\npixels = 4\noutput = "virtual"\n'


@pytest.mark.parametrize(
    ("layout", "said", "unsaid"),
    [
        ("width = 2", "Red and green swapped: change vertical", "quarters"),
        ("skip = [3]", "number 3 white", "diagonal"),
        ('map = "maps/kite.json"', "four clean quarters", "change serpentine"),
    ],
)
def test_the_advice_fits_the_layout(tmp_path, layout, said, unsaid):
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps/kite.json").write_text("[[-1, 0], [1, -1, 2], [-1, 3]]")
    (tmp_path / "node.toml").write_text(f"{STRIP}[strip.layout]\n{layout}")
    shown = sk6812("test", tmp_path / "node.toml", "--seconds", 0.1).stdout
    assert "layout: " in shown
    assert said in shown
    assert unsaid not in shown


def test_a_strip_with_no_layout_shows_the_pattern_only_when_asked(tmp_path):
    (tmp_path / "node.toml").write_text(STRIP)
    command = ("test", tmp_path / "node.toml", "--seconds", 0.1)
    assert sk6812(*command).stdout.splitlines()[-1].startswith("  ruler: ")
    assert "left end is white" in sk6812(*command, "--pattern", "layout").stdout


@pytest.mark.parametrize("command", [["test"], ["export", "--format", "qxf"]])
def test_a_file_with_no_strip_says_so(tmp_path, command):
    (tmp_path / "node.toml").write_text("[web]")
    result = sk6812(*command, tmp_path / "node.toml")
    assert (result.returncode, "has no strip yet. Add one" in result.stderr) == (1, True)
