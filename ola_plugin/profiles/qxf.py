"""A QLC+ fixture definition. A QLC+ 4 fixture ends with its universe, so each has a mode."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from sk6812 import StripConfig, __version__
from sk6812.dmx.patch import Slot

from .files import MAKER, File, add, document, model_name, stem
from .heads import PITCH_M, Fixture, Head

# An effect's intensity is no Intensity channel: QLC+'s grand master would scale it.
_GROUPS = {
    "effect": "Effect",
    "speed": "Speed",
    "intensity": "Effect",
    "palette": "Colour",
    "preset": "Effect",
}


def qxf(config: StripConfig) -> File:
    """Return the strip's .qxf file."""
    fixture = Fixture(config)
    root = Element("FixtureDefinition", xmlns="http://www.qlcplus.org/FixtureDefinition")
    creator = add(root, "Creator")
    add(creator, "Name", "sk6812")
    add(creator, "Version", __version__)
    add(creator, "Author", "sk6812 export")
    add(root, "Manufacturer", MAKER)
    add(root, "Model", model_name(config))
    add(root, "Type", "LED Bar (Pixels)" if len(fixture.heads) > 1 else "Color Changer")

    names: list[list[str]] = [[] for _ in fixture.addresses]
    taken: set[str] = set()
    for slot, part, _ in fixture.channels:
        # Modes find their channels by name, and two segments may share one.
        name = f"{slot.label} {len(taken) + 1}" if slot.label in taken else slot.label
        taken.add(name)
        names[part].append(name)
        _channel(root, name, slot, master=fixture.mode.dimmer or len(fixture.heads) == 1)

    heads: list[list[Head]] = [[] for _ in fixture.addresses]
    for head in fixture.heads:
        for part in {channel.part for channel in head.channels}:
            heads[part].append(head)
    for part, address in enumerate(fixture.addresses):
        _mode(add(root, "Mode", Name=address.capitalize()), part, names[part], heads[part])
    _physical(root, fixture.heads)

    data = document(root, "<!DOCTYPE FixtureDefinition>\n")
    advice = (
        "Add one fixture for each of its modes, at the universe and address in the mode's name."
    )
    # Under this name QLC+ also finds the file beside a workspace.
    return File(f"{MAKER}-{stem(config)}.qxf", data, "application/xml", advice)


def _channel(root: Element, name: str, slot: Slot, *, master: bool) -> None:
    if slot.kind in _GROUPS:
        channel = add(root, "Channel", Name=name, Default=slot.default)
        add(channel, "Group", _GROUPS[slot.kind], Byte=0)
        for first, last, meaning in slot.ranges or ((0, 255, slot.kind),):
            add(channel, "Capability", meaning, Min=first, Max=last)
    else:
        kind = "MasterDimmer" if slot.kind == "dimmer" and master else slot.kind.capitalize()
        add(root, "Channel", Name=name, Preset=f"Intensity{kind}{'Fine' * slot.fine}")


def _mode(mode: Element, part: int, names: Sequence[str], heads: Sequence[Head]) -> None:
    _physical(mode, heads)
    for number, name in enumerate(names):
        add(mode, "Channel", name, Number=number)
    for head in heads:
        element = add(mode, "Head")
        for channel in head.channels:
            if channel.part == part:
                add(element, "Channel", channel.offset)


def _physical(parent: Element, heads: Sequence[Head]) -> None:
    columns, rows = _grid(heads)
    physical = add(parent, "Physical")
    add(physical, "Bulb", Type="LED", Lumens=0, ColourTemperature=0)
    width, height = (round(1000 * PITCH_M * count) for count in (columns, rows))
    add(physical, "Dimensions", Weight=0.1, Width=width, Height=height, Depth=5)
    add(physical, "Lens", Name="Other", DegreesMin=120, DegreesMax=120)
    add(physical, "Focus", Type="Fixed", PanMax=0, TiltMax=0)
    add(physical, "Layout", Width=columns, Height=rows)


def _grid(heads: Sequence[Head]) -> tuple[int, int]:
    """Return the heads' columns and rows; one row if they do not fill a grid from its corner."""
    columns, rows = sorted({head.x for head in heads}), sorted({head.y for head in heads})
    cells = ((x, y) for y in rows for x in columns)
    if heads and all((head.x, head.y) == next(cells, None) for head in heads):
        return len(columns), len(rows)
    return max(len(heads), 1), 1
