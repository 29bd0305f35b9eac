"""What a form needs to know: the settings' kinds and bounds, the chips, and the board's outputs."""

from dataclasses import MISSING, asdict, fields
from typing import Any

from sk6812 import StripConfig
from sk6812.chips import CHIPS
from sk6812.output import Offer, check, offers
from sk6812.output.header import HEADER
from sk6812.settings.record import Settings, Table, kind_of
from sk6812.settings.values import Kind, Many

from .tables import Plain

_CHIP_FACTS = ("order", "volts", "color_ma", "white_ma", "idle_ma")
_KIND_FACTS = ("least", "most", "unit", "whole", "options", "longest")


def describe() -> Plain:
    """Return it all as plain data. It blocks, but disturbs no running strip."""
    return {
        "strip": _fields(StripConfig),
        "chips": {name: _facts(chip, _CHIP_FACTS) for name, chip in CHIPS.items()},
        "outputs": [_output(offer) for offer in offers()],
        "header": HEADER,
    }


def _fields(record: type[Settings]) -> list[Plain]:
    return [
        {
            "key": field.name,
            "required": field.default is MISSING,
            "default": None if field.default is MISSING else field.default,
            **_kind(kind_of(field)),
        }
        for field in fields(record)
    ]


def _kind(kind: Kind) -> Plain:
    plain = {"kind": type(kind).__name__.lower(), **_facts(kind, _KIND_FACTS)}
    if isinstance(kind, Table):
        plain["fields"] = _fields(kind.record)
    elif isinstance(kind, Many):
        plain["item"] = _kind(kind.kind)
    return plain


def _facts(thing: object, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(thing, name) for name in names if hasattr(thing, name)}


def _output(offer: Offer) -> Plain:
    findings = check(StripConfig(pixels=60 * (len(offer.gpios) or 1), output=offer.output))
    return {**offer._asdict(), "findings": list(map(asdict, findings))}
