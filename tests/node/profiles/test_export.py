"""`sk6812 export`, and the names of its files."""

import re
from io import BytesIO
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from ola_plugin.profiles import FORMATS, profile
from sk6812 import ConfigError
from tests.node.profiles.strips import strip
from tests.rig.node import sk6812


def table(name, dmx="[strip.dmx]", more=""):
    return f'[[strip]]\nname = "{name}"\npixels = 4\noutput = "virtual"\n{more}\n{dmx}\n'


@pytest.fixture
def export(tmp_path):
    """Export a file with this text; return the result and the working folder's files."""
    (tmp_path / "here").mkdir()

    def export(text, *arguments):
        (tmp_path / "node.toml").write_text(text)
        result = sk6812("export", tmp_path / "node.toml", *arguments, cwd=tmp_path / "here")
        return result, {path.name: path.read_bytes() for path in (tmp_path / "here").iterdir()}

    return export


def test_each_strip_gets_a_file_and_the_others_a_reason(export):
    text = table("Back wall") + table("Lamp", dmx="") + table("../Bar", more='id = "b"')
    result, files = export(text, "--format", "gdtf")
    assert result.returncode == 0
    assert re.fullmatch(
        r"SK6812@Back-wall.gdtf SK6812@Bar-\(b\)-\w{8}.gdtf", " ".join(sorted(files))
    )
    assert "Patch break 1 at universe 1, address 1." in result.stdout
    assert "'Lamp' is left out: it takes no DMX. Add [strip.dmx]" in result.stderr


def test_writing_nothing_is_a_failure(export):
    result, files = export(table("Wall") + table("Lamp", ""), "--format", "qxf", "--strip", "lamp")
    assert (result.returncode, files) == (1, {})


def test_a_file_that_is_replaced_is_kept(export):
    _, before = export(table("Wall"), "--format", "xmodel")
    assert export(table("Wall"), "--format", "xmodel")[1] == before
    result, after = export(table("Wall", "[strip.dmx]\nreverse = true"), "--format", "xmodel")
    assert after["SK6812-Wall.xmodel.bak"] == before["SK6812-Wall.xmodel"]
    assert b'"4,3,2,1"' in after["SK6812-Wall.xmodel"]
    assert "the file before is now SK6812-Wall.xmodel.bak" in result.stdout


def test_two_strips_never_share_a_file(export):
    result, files = export(table("A", more='id = "b"') + table("a (b)"), "--format", "qxf")
    assert list(files) == ["SK6812-A-(b).qxf"]
    assert "another strip has taken" in result.stderr


@given(st.text(min_size=1, max_size=64) | st.text("<>&\"'./\\ \ufffe\ufdfa\u2100", min_size=1))
def test_any_name_stays_text(name):
    try:
        config = strip(name=name)
    except ConfigError:
        assume(False)
    files = {kind: profile(config, kind) for kind in FORMATS}
    for kind, file in files.items():
        assert re.fullmatch(rf"SK6812[-@][\w()-]{{1,150}}\.{kind}", file.name, re.ASCII)
    description = ZipFile(BytesIO(files["gdtf"].data)).read("description.xml")
    assert {
        fromstring(files["qxf"].data).findtext("{*}Model"),
        fromstring(description)[0].get("LongName"),
        fromstring(files["xmodel"].data).get("name"),
    } == {re.sub("[\ufffe\uffff]", "\ufffd", config.name)}
