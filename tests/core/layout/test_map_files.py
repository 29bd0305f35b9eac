"""WLED's and xLights' map files, as their tools and users save them."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sk6812.errors import ConfigError
from sk6812.layout import MAX_MAP_BYTES, read_map, write_map
from tests.core.layout.pictures import picture

TREE = ". 4 . / 0 1 3"  # LED 2 is left out.
LEDMAP = '{"n": "Sapin d\xe9cor\xe9",\n"width": 3,\n"height": 2,\n"map": [\n-1,4,-1,\n0,1,3\n]}\n'
XMODEL = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<custommodel\nname="Sapin d\xe9cor\xe9" parm1="3" '
    'parm2="2" Depth="1" CustomModel=",5,;1,2,4" >\n<subModel name="Top" line0="5"/>\n'
    "</custommodel>\n"
)


def shown(text, leds=6):
    return picture(leds, map=read_map(text if isinstance(text, bytes) else text.encode()))


def model(**attributes):
    return f"""<custommodel {" ".join(f'{k}="{v}"' for k, v in attributes.items())}/>"""


@pytest.mark.parametrize("text", [LEDMAP, XMODEL], ids=["ledmap", "xmodel"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "mark"),
    [("cp1252", "")]
    + [(f"utf-{e}", m) for e in ("8", "16-le", "16-be", "32-le") for m in ("", "\ufeff")],
)
def test_any_encoding_and_line_end(text, line_end, encoding, mark):
    assert shown((mark + text.replace("\n", line_end)).encode(encoding)) == TREE


@pytest.mark.parametrize(
    "text",
    [
        '{"map":[-1,4,-1,0,1,3],"width":3}',
        '{"map":[-1,4,-1,0,1,3],"height":2}',
        '{"Map":[-1,4,-1,0,1,3,-1,-1],"Width":"3","Height":2.0}',
        '{"width":3,"map":[null,4.0,"",0,"1",3]}',
        '{"width":3,"map":[,4, ,0,1,3]}',
        '{"width":3,"map":[-2,04,-1,\n00,01,03,\n],}',
        '// Porch\n{"n":"http://a/*b","width":3,"map":[-1,4,-1, /* low */ 0,1,3, // end\n]}',
        "[[-1,4],[0,1,3]]",
        model(CustomWidth=3, CustomHeight=2, CustomModel=",5,;1,2,4", CustomModelCompressed=""),
        model(CustomWidth=3, CustomHeight=2, CustomModelCompressed="5,0,1;1,1,0;2,1,1;4,1,2"),
        model(CustomModelCompressed="1,1,0,0;2,1,1,0;4,1,2,0;5,0,1,0;", CustomModel="1"),
        model(CustomModel="0, 5;\n 1, 2, 4"),
        model(CustomModel="-1,5,-1;1,2,4", parm1=2, parm2=""),
        model(name="Holly & Ivy &amp; &nbsp;", CustomModel=",5,;1,2,4"),
        "\n\n" + XMODEL,
        "<!DOCTYPE custommodel>" + model(CustomModel=",5,;1,2,4"),
        '<models><model DisplayAs="Custom" parm1="9" CustomWidth="3" CustomModel=",5,;1,2,4"/>'
        "</models>",
    ],
)
def test_other_spellings_give_the_same_picture(text):
    assert shown(text) == TREE


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"map":[0,2,1,3]}', "0 2 1 3"),
        ('{"map":[1,0,2],"width":2,"height":3}', "1 0 / 2 . / . ."),
        (model(parm1=3, parm2=2, CustomModelCompressed="1,0,1"), ". 0 . / . . ."),
        (model(CustomModel="1,,;,2,"), "0 . . / . 1 ."),
        (model(CustomModel="1,1,2;3,3,2"), "0 . 1 / 2 . ."),
        (model(parm1=2, parm2=2, Depth=2, CustomModel="1,;,2|,3;4,"), "0 . . 2 / . 1 3 ."),
        (model(CustomModelCompressed="3,0,1,1;1,0,0,0;2,1,1,0;4,1,0,1"), "0 . . 2 / . 1 3 ."),
    ],
)
def test_sizes_layers_and_leds_drawn_twice(text, expected):
    assert shown(text) == expected


REFUSED = {
    "": "the file is empty",
    "0,1,2": "neither JSON nor XML",
    '{"map":[0,\n1 2]}': "line 2, column 3: expecting ',' delimiter",
    '{"map":[0,1': "line 1, column 12",
    '{"leds":[0]}': 'no "map" list',
    '{"map":[]}': "places no LED",
    '{"map":[-1],"height":3}': "places no LED",
    '{"map":[0,1,1]}': "entry 3: LED 1 is already at entry 2",
    '{"map":[0,1,2.5],"width":2}': "row 2, column 1 must be an LED from 0 to 119999",
    '{"map":[0,true]}': "entry 2 must be an LED",
    '{"map":[0,NaN]}': "entry 2 must be an LED",
    '{"map":[0,[1]]}': "entry 2 must be an LED",
    '{"map":[120000]}': "entry 1 must be an LED",
    '{"map":["\\u001b[2J"]}': r"not '\x1b[2J'",
    '{"map":[0],"width":-4}': "width must be a whole number",
    '{"map":[0,1,2],"width":1,"height":2}': "3 entries, but 1 x 2 is 2 cells",
    '{"map":[[0,1,2]],"width":2}': "row 1 has 3 entries",
    '{"map":[0],"width":99999,"height":99999}': "over 1048576 cells",
    '<custommodel\nCustomModel="1"': "line 1, column 1: unclosed token",
    '<matrixmodel parm1="2"/>': "no custom model",
    f"<models>{model(CustomModel=1)}\n{model(CustomModel=1)}</models>": "line 2: a second model",
    model(name="Empty"): "places no LED",
    model(CustomModel="1,2;3,x"): "row 2, column 2 must be an LED from 1 to 120000, or empty",
    model(CustomModel="1|,120001"): "layer 2, row 1, column 2 must be an LED",
    model(CustomModel="1", parm1="wide"): "parm1 must be a whole number",
    model(CustomModelCompressed="1,0,0;2,0"): "item 2 of CustomModelCompressed must be",
    model(CustomModelCompressed="1,-1,0"): "item 1 of CustomModelCompressed must be",
    model(CustomModelCompressed="1,0,0;2,0,0"): "row 1, column 1 holds both LED 1 and LED 2",
    model(CustomModelCompressed="1,99999,99999"): "over 1048576 cells",
    '<!DOCTYPE m [<!ENTITY a "1,2">]>' + model(CustomModel="&a;"): "line 1: a DOCTYPE",
    '<!DOCTYPE m SYSTEM "m.dtd">' + model(CustomModel="1,&a;"): "column 2 must be an LED",
}


@pytest.mark.parametrize(("text", "message"), REFUSED.items())
def test_a_bad_map_is_refused_with_place_and_cause(text, message):
    with pytest.raises(ConfigError, match=re.escape(message)) as caught:
        read_map(text.encode())
    assert caught.value.key == "map"


@pytest.mark.parametrize(
    ("start", "middle", "times", "end", "message"),
    [
        ("[0", " ", MAX_MAP_BYTES, "]", "over 4 MiB"),
        ("[0", ",", 3_000_000, "]", "over 1048576 entries"),
        ("", "[", 100_000, "", "nested too deeply"),
        ("[", "9", 100_000, "]", "huge number"),
        ('<custommodel CustomModel="1', ",", 3_000_000, '"/>', "over 1048576 cells"),
        ('<custommodel CustomModel="1', ";", 3_000_000, '"/>', "120000 rows"),
        ('<custommodel CustomModel="1', ",1", 130_000, '"/>', "over 120000 numbered cells"),
        ('<custommodel CustomModelCompressed="', "1,0,0;", 130_000, '"/>', "over 120000 items"),
    ],
)
def test_an_oversized_map_is_refused(start, middle, times, end, message):
    with pytest.raises(ConfigError, match=message):
        read_map((start + middle * times + end).encode())


@st.composite
def grids(draw):
    """Rows of LEDs from 0, with None for a gap."""
    width, height = draw(st.integers(1, 6)), draw(st.integers(1, 6))
    count = draw(st.integers(1, width * height))
    leds = draw(st.permutations(range(40)))[:count]
    cells = draw(st.permutations(leds + [None] * (width * height - count)))
    return [cells[start : start + width] for start in range(0, len(cells), width)]


@given(grids())
def test_every_spelling_of_any_grid_reads_back(rows):
    size = {"width": len(rows[0]), "height": len(rows)}
    ledmap = json.dumps({**size, "map": [-1 if c is None else c for row in rows for c in row]})
    spelled = ";".join(",".join("" if c is None else str(c + 1) for c in row) for row in rows)
    listed = ";".join(
        f"{c + 1},{y},{x}" for y, row in enumerate(rows) for x, c in enumerate(row) if c is not None
    )
    expected = " / ".join(" ".join("." if c is None else str(c) for c in row) for row in rows)
    assert shown(ledmap, 40) == expected
    assert shown(write_map(read_map(ledmap.encode())), 40) == expected
    assert shown(model(CustomModel=spelled), 40) == expected
    compressed = model(parm1=size["width"], parm2=size["height"], CustomModelCompressed=listed)
    assert shown(compressed, 40) == expected


@given(
    st.sampled_from([LEDMAP, XMODEL, model(CustomModelCompressed="5,0,1;1,1,0,1")]),
    st.integers(0, 200),
    st.integers(0, 4),
    st.binary(max_size=4) | st.text('0123456789-.,;|"[]{}<>&/', max_size=4).map(str.encode),
)
def test_a_damaged_map_gives_a_picture_or_a_printable_refusal(text, at, cut, junk):
    data = text.encode()
    at %= len(data)
    try:
        result = shown(data[:at] + junk + data[at + cut :], 120_000)
    except ConfigError as error:
        result = str(error)
    assert result.isprintable()
    assert re.search(r"\w", result)


@pytest.mark.parametrize(
    "content",
    [
        {"places": [3, -1, 0]},
        {"width": 1024, "height": 1024, "places": list(range(2**20 - 120_000, 2**20))},
    ],
    ids=["no size", "largest"],
)
def test_a_written_map_reads_back(content):
    assert read_map(write_map(content)) == content


def test_the_manuals_two_trees_are_one(request):
    manual = (request.config.rootpath / "docs/layout.md").read_text()
    maps = re.findall(r"```(?:json|xml)\n(.*?)```", manual, re.DOTALL)
    assert [shown(text, 7) for text in maps] == [". . 6 . . / . 5 4 3 . / 0 . 1 . 2"] * 2
