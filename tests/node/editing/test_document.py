"""What an edit does to the text of a node's file."""

import copy
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ola_plugin.editing.revisions import Change, Revision
from ola_plugin.editing.tables import checked_strips

TEXT = """\
# The shed.

[[strip]]  # first
name = "Desk"
pixels = 60     # counted twice
output = "virtual"
# gamma = 2.2

[strip.dmx]
universe = 1

# By the door.
[[strip.segment]]
name = "Left"
start = 0
pixels = 10

[web]
edit = true

# Over the sink.
[[strip]]
name = "Shelf"
pixels = 9
output = "virtual"

# The end.
"""
STYLES = {
    "plain": TEXT,
    "capitals": TEXT.upper().replace("DESK", "Desk"),
    "quoted and indented": re.sub(r"(?m)^(\w+) = (\d+)", r'  "\1" = "\2"', TEXT),
    "dotted": TEXT.replace("[strip.dmx]\n", "dmx.gamma = 1\ndmx."),
    "inline": TEXT.replace("[strip.dmx]\nuniverse = 1", "dmx = { universe = 1 }"),
    "inline list": 'strip = [\n {pixels = 60, output = "virtual", segment = [\n'
    '  {name = "Left", start = 0, pixels = 10}]}]',
    "commented lists": '[[strip]]\npixels = 60\noutput = "virtual"\nsegment = [  # Parts.\n'
    '  # Door.\n  {name = "Left", start = 0, pixels = 10}\n  # Last.\n]\n'
    '[strip.dmx]\nallow = [\n  "2001:db8:1:2:3:4:5:0",  # Desk.\n  # Others.\n]',
    "dotted in a list": 'strip = [{name = "Desk", pixels = 60, dmx.universe = 1, dmx.gamma = 1}]',
    "commas first": '[[strip]]\nname = "Desk"\npixels = 60\nsegment = [\n'
    '  {name = "Left", start = 0, pixels = 1}\n, {name = "B", id = "p1", start = 1, pixels = 1}]',
    "single brackets": '# One.\n[strip]\npixels = 60\noutput = "virtual"\n'
    '[strip.segment]\nname = "Left"\nstart = 0\npixels = 10',
    "out of order": '[[strip]]\npixels = 60\noutput = "virtual"\n[node]\n# Mine.\n[strip.dmx]',
    "no strip": "[web]\nedit = true  # Yes.\n# More.",
    "empty": "",
}


def edit(file, change):
    """Let `change` alter the file's strips; return them as they are then read."""
    old = Revision(file)
    strips = copy.deepcopy(old.strips)
    change(strips)
    made = Change(old, checked_strips(strips, old.strips))
    made.commit()
    made.close()
    return Revision(file).strips


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "node.toml").write_text(TEXT)
    return path


SHELF = TEXT[TEXT.index("# Over") : TEXT.index("\n# The end")]
DESK = TEXT[TEXT.index("[[strip]]") : TEXT.index("\n[web]")]
EDITS = {
    "nothing": (lambda s: None, TEXT),
    "a value": (lambda s: s[0].update(pixels=70), TEXT.replace("= 60", "= 70")),
    "a new key": (lambda s: s[0].update(gamma=2), TEXT.replace("# gamma", "gamma = 2.0\n# gamma")),
    "a key less": (lambda s: s[0]["dmx"].clear(), TEXT.replace("universe = 1\n", "")),
    "a null": (lambda s: s[0].update(dmx=None), TEXT.replace("[strip.dmx]\nuniverse = 1\n\n", "")),
    "a rename": (
        lambda s: s[0]["segment"][0].update(name="Port"),
        TEXT.replace("Left", "Port").replace("= 10\n", '= 10\nid = "left"\n'),
    ),
    "a new table": (
        lambda s: s[1].update(dmx={"Universe": "7"}),
        TEXT.replace("\n# The end", "\n[strip.dmx]\nuniverse = 7\n\n# The end"),
    ),
    "the first strip less": (lambda s: s.pop(0), TEXT.replace(f"{DESK}\n", "")),
    "the last strip less": (lambda s: s.pop(), TEXT.replace(f"{SHELF}\n", "")),
}


@pytest.mark.parametrize("what", EDITS)
def test_only_the_lines_concerned_change(file, what):
    change, expected = EDITS[what]
    edit(file, change)
    assert re.sub("\n{3}", "\n\n", file.read_text()) == expected


def test_strips_that_swap_places_take_their_comments_along(file):
    edit(file, list.reverse)
    assert f"{SHELF}\n{DESK}" in file.read_text()
    assert file.read_text().startswith("# The shed.")


LISTS = """\
[[strip]]
pixels = 60
segment = [  # Two parts.
  # By the door.
  {name = "Left", start = 0, pixels = 10},  # Short.
  {name = "Right", start = 10, pixels = 20},  # Long.
]
layout.skip = [
  0,  # The level shifter.
  "30-34",  # The bend.
]
"""
LIST_EDITS = {
    "a value": (
        lambda s: s["segment"][0].update(pixels=9),
        "start = 0, pixels = 10",
        'id = "left", start = 0, pixels = 9',
    ),
    "a table less": (lambda s: s["segment"].pop(), LISTS.splitlines(keepends=True)[5], ""),
    "a table more": (
        lambda s: s["segment"].append({"name": "End", "start": 40, "pixels": 1}),
        "Long.\n",
        'Long.\n  {name = "End", id = "end", start = 40, pixels = 1},\n',
    ),
    "an item more": (lambda s: s["layout"]["skip"].insert(1, 7), "shifter.\n", "shifter.\n  7,\n"),
    "an item less": (lambda s: s["layout"]["skip"].pop(0), "  0,  # The level shifter.\n", ""),
}


@pytest.mark.parametrize("what", LIST_EDITS)
def test_the_comments_inside_a_list_stay_with_their_items(file, what):
    change, old, new = LIST_EDITS[what]
    file.write_text(LISTS)
    edit(file, lambda strips: change(strips[0]))
    assert file.read_text() == LISTS.replace(old, new)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_windows_keeps_its_line_ends_and_becomes_utf_8(file, encoding):
    text = TEXT.replace("shed", "Küche").replace("\n", "\r\n")
    file.write_bytes(text.encode(encoding))
    edit(file, lambda strips: strips[0].update(pixels=70))
    assert file.read_bytes() == text.replace("= 60", "= 70").encode()


def test_a_link_stays_a_link_and_the_file_keeps_its_mode(file):
    file.chmod(0o640)
    (link := file.with_name("link.toml")).symlink_to(file)
    edit(link, list.pop)
    assert (link.is_symlink(), file.stat().st_mode & 0o777) == (True, 0o640)
    assert "Shelf" not in file.read_text()


def test_a_rename_keeps_the_id_even_if_the_client_sends_none(file):
    def rename(strips):
        for table in (strips[0], strips[0]["segment"][0]):
            del table["id"]
            table["name"] += " 2"

    desk, _ = edit(file, rename)
    assert (desk["id"], desk["name"], desk["segment"][0]["id"]) == ("desk", "Desk 2", "left")
    desk, _ = edit(
        file, lambda s: s[0]["segment"].append({"name": "Left", "start": 20, "pixels": 1})
    )
    assert [segment["id"] for segment in desk["segment"]] == ["left", "left-2"]


NAMES = st.text("ab \"'\\#[]=\xa0ü💡", min_size=1, max_size=6).filter(str.strip).map(str.strip)
SEGMENTS = st.lists(st.integers(0, 3), unique=True).map(
    lambda numbers: [
        {"name": f"Part {n}", "id": f"p{n}" if n else "left", "start": n, "pixels": 1}
        for n in numbers
    ]
)
DMX = {
    "universe": st.integers(1, 3),
    "reverse": st.booleans(),
    "allow": st.sampled_from([0, 1, 64]).map(
        lambda n: [f"2001:db8:1:2:3:4:5:{i}/128" for i in range(n)]
    ),
}
STRIPS = st.lists(
    st.fixed_dictionaries(
        {
            "id": st.sampled_from(["desk", "shelf", "strip", "new"]),
            "pixels": st.integers(59, 60),
            "output": st.just("virtual"),
        },
        optional={
            "name": NAMES,
            "segment": SEGMENTS.filter(len),
            "dmx": st.fixed_dictionaries({}, optional=DMX),
        },
    ),
    unique_by=lambda strip: strip["id"],
)


@pytest.mark.parametrize("style", STYLES)
@settings(max_examples=25)
@given(rounds=st.lists(STRIPS, min_size=1, max_size=3))
def test_any_strips_read_back_as_sent_and_the_rest_stays(tmp_path_factory, style, rounds):
    file = tmp_path_factory.mktemp("edit") / "node.toml"
    file.write_text(STYLES[style])
    web = Revision(file).config.web
    for strips in rounds:
        assert edit(file, lambda old, strips=strips: old.__init__(strips)) == strips
    assert Revision(file).config.web == web
    kept = re.findall(r"(?i)# (?:The|One|Yes|More).*", STYLES[style])
    assert all(comment in file.read_text() for comment in kept)
