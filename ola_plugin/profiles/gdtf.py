"""A GDTF 1.1 fixture type: a beam at each head's place, and a break for each universe."""

import io
import uuid
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from sk6812 import ConfigError, StripConfig

from .files import MAKER, File, add, document, model_name, stem
from .heads import PITCH_M, Channel, Fixture

_MAX_BREAKS = 255
_LIGHT = ("dimmer", "red", "green", "blue", "white")
_NAMESPACE = uuid.UUID("5d0c6b0e-6812-4a7e-9c53-0f4b1d2a8e61")


class _Attribute(NamedTuple):
    """One of the attributes that GDTF defines."""

    name: str
    pretty: str
    feature: str
    color: str | None = None  # In CIE xyY.


_ATTRIBUTES = {
    "dimmer": _Attribute("Dimmer", "Dim", "Dimmer.Dimmer"),
    "red": _Attribute("ColorAdd_R", "R", "Color.RGB", "0.64,0.33,21.3"),
    "green": _Attribute("ColorAdd_G", "G", "Color.RGB", "0.3,0.6,71.5"),
    "blue": _Attribute("ColorAdd_B", "B", "Color.RGB", "0.15,0.06,7.2"),
    "white": _Attribute("ColorAdd_W", "White", "Color.RGB", "0.313,0.329,100.0"),
    "effect": _Attribute("Effects1", "Effect", "Beam.Beam"),
    "speed": _Attribute("Effects1Rate", "Speed", "Beam.Beam"),
    "intensity": _Attribute("Effects1Adjust1", "Intensity", "Beam.Beam"),
    "palette": _Attribute("ColorMacro1", "Palette", "Color.RGB"),
    "preset": _Attribute("Control1", "Preset", "Control.Control"),
}


def gdtf(config: StripConfig) -> File:
    """Return the strip's .gdtf file."""
    fixture = Fixture(config)
    if len(fixture.addresses) > _MAX_BREAKS:
        raise ConfigError(
            f"it takes {len(fixture.addresses)} universes, and a GDTF fixture has at most "
            f"{_MAX_BREAKS}. Split the strip, or use a mode or group that takes fewer slots.",
            "dmx",
        )
    breaks = "; ".join(f"break {n} at {at}" for n, at in enumerate(fixture.addresses, 1))
    root = Element("GDTF", DataVersion="1.1")
    kind = add(
        root,
        "FixtureType",
        Name=stem(config),
        ShortName=stem(config),
        LongName=model_name(config),
        Manufacturer=MAKER,
        Description=f"Patch {breaks}.",
    )
    _attributes(add(kind, "AttributeDefinitions"), fixture)
    side = f"{PITCH_M:.4f}"
    model = {"Length": side, "Width": side, "Height": 0.002, "PrimitiveType": "Cube"}
    add(add(kind, "Models"), "Model", Name="Pixel", **model)
    geometries = add(kind, "Geometries")
    mode = add(add(kind, "DMXModes"), "DMXMode", Name="Default", Geometry="Body")
    _heads(geometries, add(mode, "DMXChannels"), fixture, config)
    # The same settings give the same fixture type, and other settings another.
    kind.set("FixtureTypeID", str(uuid.uuid5(_NAMESPACE, document(root).decode())).upper())

    archive = io.BytesIO()
    with ZipFile(archive, "w") as file:
        entry = ZipInfo("description.xml")
        entry.external_attr = 0o644 << 16
        file.writestr(entry, document(root), ZIP_DEFLATED)
    advice = f"Patch break 1 at {fixture.addresses[0]}"
    advice += ", and each further break at address 1 of the next." if fixture.addresses[1:] else "."
    return File(f"{MAKER}@{stem(config)}.gdtf", archive.getvalue(), "application/zip", advice)


def _attributes(definitions: Element, fixture: Fixture) -> None:
    kinds = {channel.slot.kind for channel in fixture.channels}
    used = [attribute for kind, attribute in _ATTRIBUTES.items() if kind in kinds]
    add(add(definitions, "ActivationGroups"), "ActivationGroup", Name="ColorRGB")
    groups, attributes = add(definitions, "FeatureGroups"), add(definitions, "Attributes")
    for path in dict.fromkeys(attribute.feature for attribute in used):
        group, feature = path.split(".")
        add(add(groups, "FeatureGroup", Name=group, Pretty=group), "Feature", Name=feature)
    for name, pretty, feature, color in used:
        element = add(attributes, "Attribute", Name=name, Pretty=pretty, Feature=feature)
        if color:
            element.attrib.update(
                ActivationGroup="ColorRGB", PhysicalUnit="ColorComponent", Color=color
            )


def _heads(geometries: Element, channels: Element, fixture: Fixture, config: StripConfig) -> None:
    """Describe one head of each break in full, and the others as references to it."""
    body = add(geometries, "Geometry", Name="Body")
    if fixture.mode.dimmer:
        _channels(channels, "Body", fixture.channels[:1])
    described = set()
    for head in fixture.heads:
        name = f"Head {head.number}"
        x = PITCH_M * (head.x - (config.picture.width - 1) / 2)
        z = PITCH_M * (config.picture.height - 1 - head.y)
        # The picture stands upright, and its beams, which start out along -Z, face the viewer.
        position = f"{{1,0,0,{x:.5f}}}{{0,0,1,0}}{{0,-1,0,{z:.5f}}}{{0,0,0,1}}"
        first = head.channels[0]
        if first.part != head.channels[-1].part:  # A reference cannot straddle two breaks.
            _beam(body, Name=name, Position=position)
            _channels(channels, name, head.channels)
            continue
        # One geometry would do with DMXBreak="Overwrite", which pygdtf takes for break 1.
        pixel = f"Pixel of break {first.part + 1}"
        reference = add(body, "GeometryReference", Name=name, Geometry=pixel, Position=position)
        add(reference, "Break", DMXBreak=first.part + 1, DMXOffset=first.offset + 1)
        if pixel not in described:
            described.add(pixel)
            _beam(geometries, Name=pixel)
            _channels(channels, pixel, head.channels, first.offset)


def _beam(parent: Element, **attributes: str) -> None:
    light = {"LampType": "LED", "BeamType": "None", "LuminousFlux": 10, "PowerConsumption": 0.3}
    add(parent, "Beam", **attributes, Model="Pixel", **light, BeamRadius=f"{PITCH_M / 2:.4f}")


def _channels(parent: Element, geometry: str, channels: Sequence[Channel], start: int = 0) -> None:
    """Add a geometry's channels, counted from `start`, with the two slots of 16 bits as one."""
    for _, group in groupby(channels, lambda channel: (channel.slot.kind, channel.part)):
        slots = list(group)
        slot, part, _ = slots[0]
        if slot.fine:  # Its coarse slot is in the universe before, and has to do alone.
            continue
        name, size = _ATTRIBUTES[slot.kind].name, len(slots)
        element = add(
            parent,
            "DMXChannel",
            DMXBreak=part + 1,
            Offset=",".join(str(channel.offset - start + 1) for channel in slots),
            Highlight="255/1" if slot.kind in _LIGHT else "None",
            Geometry=geometry,
            InitialFunction=f"{geometry}_{name}.{name}.{name}",
        )
        logical = add(
            element, "LogicalChannel", Attribute=name, Snap="Yes" if slot.ranges else "No"
        )
        function = add(
            logical,
            "ChannelFunction",
            Name=name,
            Attribute=name,
            DMXFrom=f"0/{size}",
            Default=f"{slot.default}/{size}",
        )
        for first, _, meaning in slot.ranges:
            add(function, "ChannelSet", Name=meaning, DMXFrom=f"{first}/1")
