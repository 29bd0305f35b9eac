"""Debian's real QLC+, offscreen, playing one scene from a machine of a `Lan`."""

import os
import subprocess
from contextlib import contextmanager
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

_PLUGINS = {"sacn": "E1.31", "artnet": "ArtNet"}


class Fixture(NamedTuple):
    """A patched fixture, and the scene's level for each of its channels.

    Universe and address count from 0. The default is one row of QLC+'s own RGB panel.
    """

    levels: list[int]
    universe: int = 0
    address: int = 0
    manufacturer: str = "Generic"
    model: str = "RGBPanel"
    mode: str = "RGB"


def panel(rows):
    """Patch rows of RGB levels as QLC+'s "Add RGB panel" does: a row is never split."""
    fixtures, universe, address = [], 0, 0
    for levels in rows:
        if address + len(levels) > 512:
            universe, address = universe + 1, 0
        fixtures.append(Fixture(levels, universe, address))
        address += len(levels)
    return fixtures


def workspace(fixtures, protocol, address, functions=None):
    """Return a workspace whose outputs leave `address` with QLC+'s defaults.

    Its universes are then sACN's from 1, by multicast, or Art-Net's from 0, by broadcast.
    `functions` are elements to put in place of the scene; the one with ID 0 is started.
    """
    root = Element("Workspace", xmlns="http://www.qlcplus.org/Workspace")
    _add(SubElement(root, "Creator"), Name="Q Light Controller Plus", Version="4.12.6")
    engine = SubElement(root, "Engine", Autostart="0")
    outputs = SubElement(engine, "InputOutputMap")
    for number in map(str, range(1 + max(fixture.universe for fixture in fixtures))):
        universe = SubElement(outputs, "Universe", Name=number, ID=number)
        SubElement(universe, "Output", Plugin=_PLUGINS[protocol], UID=address, Line="1")
    for number, fixture in enumerate(fixtures):
        _add(
            SubElement(engine, "Fixture"),
            Manufacturer=fixture.manufacturer,
            Model=fixture.model,
            Mode=fixture.mode,
            ID=number,
            Name=f"Fixture {number}",
            Universe=fixture.universe,
            Address=fixture.address,
            Channels=len(fixture.levels),
        )
    engine.extend(functions or _look(fixtures))
    return f'<?xml version="1.0"?>\n<!DOCTYPE Workspace>\n{tostring(root, "unicode")}'


def _look(fixtures):
    """Return functions that play the fixtures' levels.

    Now and then QLC+ 4.12.6 loses one channel of a scene as it starts, and never sends its
    level. So two equal scenes play together, and each covers the other.
    """
    both = Element("Function", ID="0", Type="Collection", Name="Look")
    scenes = [Element("Function", ID=n, Type="Scene", Name=f"Scene {n}") for n in "12"]
    for step, scene in enumerate(scenes):
        SubElement(both, "Step", Number=str(step)).text = scene.get("ID")
        for number, fixture in enumerate(fixtures):
            values = (f"{channel},{level}" for channel, level in enumerate(fixture.levels))
            SubElement(scene, "FixtureVal", ID=str(number)).text = ",".join(values)
    return [*scenes, both]


def _add(parent, **children):
    for tag, value in children.items():
        SubElement(parent, tag).text = str(value)


@contextmanager
def qlc(folder, host, fixtures, protocol="sacn", functions=None):
    """Run QLC+ on a host; give the path of its log. It finds Maker-Model.qxf files in `folder`."""
    file, log = folder / "show.qxw", folder / "qlc.log"
    file.write_text(workspace(fixtures, protocol, host.address, functions))
    command = [*host.prefix, "qlcplus", "--nogui", "--nowm", "--debug", "0", "--operate", "--open"]
    environment = {**os.environ, "HOME": str(folder), "QT_QPA_PLATFORM": "offscreen"}
    with (
        log.open("w") as output,
        subprocess.Popen(
            [*command, file], env=environment, stdout=output, stderr=output
        ) as process,
    ):
        try:
            yield log
        finally:
            process.kill()
