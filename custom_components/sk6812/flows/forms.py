"""Forms made from the core's description of its settings, and settings made from their input."""

from collections.abc import Iterable, Mapping
from dataclasses import MISSING, fields
from typing import Any

import probatio
from homeassistant.data_entry_flow import section
from homeassistant.helpers import selector

from ..core.settings.dmx import DmxConfig
from ..core.settings.record import Settings, kind_of
from ..core.settings.strip import SegmentConfig, StripConfig
from ..core.settings.values import Choice, Flag, Kind, Many, Number

MAIN = ("name", "chip", "pixels", "output")
SECTIONS = {
    "color": ("order", "gamma", "dither", "balance", "use_white", "white_kelvin"),
    "power": ("max_current_ma", "color_ma", "white_ma", "idle_ma"),
    "behavior": ("transition", "power_on", "dma_channel"),
}
# olad's bindings need a protobuf that Home Assistant does not allow.
NODE_ONLY = ("ola", "ola_port")
DMX = tuple(field.name for field in fields(DmxConfig) if field.name not in NODE_ONLY)
SEGMENT = ("name", "start", "pixels", "reverse")

Values = Mapping[str, Any]


def strip_form(values: Values, outputs: list[str], faulty: str | None = None) -> probatio.Schema:
    """Return the form for a strip, filled in with these settings and open at a faulty key."""
    output = selector.SelectSelector({"options": outputs, "custom_value": True})
    main = _fields(StripConfig, MAIN, values, required=True)
    schema = {key: output if key == "output" else value for key, value in main.items()}
    parts = {name: _fields(StripConfig, keys, values) for name, keys in SECTIONS.items()}
    parts["dmx"] = _fields(DmxConfig, DMX, {"protocols": [], **values.get("dmx", {})})
    for name, part in parts.items():
        collapsed = faulty not in part
        schema[probatio.Optional(name)] = section(probatio.Schema(part), {"collapsed": collapsed})
    return probatio.Schema(schema)


def segment_form(values: Values) -> probatio.Schema:
    """Return the form for a segment, filled in with these settings."""
    return probatio.Schema(_fields(SegmentConfig, SEGMENT, values, required=True))


def read_strip_form(typed: Values, before: Values) -> dict[str, Any]:
    """Return the settings in a submitted form, unchecked.

    An empty field goes back to its default, but a section that is left out stays as it was.
    """
    values = {key: typed[key] for key in MAIN}
    for name, keys in SECTIONS.items():
        values |= _filled(typed.get(name, before), keys)
    return values | {"dmx": _filled(typed.get("dmx", before.get("dmx", {})), DMX)}


def to_data(values: Values) -> dict[str, Any]:
    """Check a strip's settings and return them as an entry's data. No protocol means no DMX."""
    dmx = values["dmx"] if "protocols" in values["dmx"] else None
    data = StripConfig.from_dict({**values, "dmx": dmx}).to_dict()
    del data["segment"]
    return data


def _filled(values: Values, keys: Iterable[str]) -> dict[str, Any]:
    filled = {}
    for key in keys:
        value = values.get(key)
        if isinstance(value, list):
            value = [item for item in value if item != ""]
        if value not in (None, "", []):
            # Number selectors give floats, which would read oddly in an error.
            filled[key] = int(value) if isinstance(value, float) and value.is_integer() else value
    return filled


def _fields(
    record: type[Settings], keys: Iterable[str], values: Values, *, required: bool = False
) -> dict[Any, Any]:
    described = {field.name: field for field in fields(record)}
    schema: dict[Any, Any] = {}
    for key in keys:
        value = values.get(key, described[key].default)
        if isinstance(value, list | tuple):
            value = [str(item) for item in value]
        known = value not in (None, MISSING)
        # A default would come back when its field is emptied; a suggested value does not.
        hint = {"suggested_value": value} if known else None
        marker = (
            probatio.Required(key, default=value if known else probatio.UNDEFINED)
            if required
            else probatio.Optional(key, description=hint)
        )
        schema[marker] = _selector(key, kind_of(described[key]))
    return schema


def _selector(key: str, kind: Kind) -> selector.Selector[Any]:
    multiple = isinstance(kind, Many)
    match kind:
        case Flag():
            return selector.BooleanSelector()
        case Number():
            number: selector.NumberSelectorConfig = {
                "mode": selector.NumberSelectorMode.BOX,
                "step": 1 if kind.whole else "any",
            }
            if not kind.why:  # Where the bounds have a reason, the core's refusal gives it.
                number |= {"min": kind.least, "max": kind.most}
            if kind.unit:
                number["unit_of_measurement"] = kind.unit
            return selector.NumberSelector(number)
        case Choice(options) | Many(Choice(options)):
            return selector.SelectSelector(
                {
                    "options": [option for option in options if option not in NODE_ONLY],
                    "multiple": multiple,
                    "translation_key": key,
                }
            )
    return selector.TextSelector({"multiple": multiple})
