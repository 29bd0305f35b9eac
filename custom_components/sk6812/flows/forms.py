"""Which settings the strip's form holds, and the settings that a submitted one stands for."""

import re
from collections.abc import Collection
from dataclasses import fields
from typing import Any, override

import probatio
from homeassistant.data_entry_flow import section
from homeassistant.helpers import selector

from ..core.errors import ConfigError
from ..core.settings.dmx import DmxConfig
from ..core.settings.layout import LayoutConfig
from ..core.settings.strip import StripConfig
from ..wording import table_of
from .fields import (
    DecimalSelector,
    Fields,
    OpenSelector,
    Values,
    decimal,
    fields_for,
    marker,
    merged,
)

MAIN = ("name", "chip", "pixels", "output")
SECTIONS = {
    "color": ("order", "gamma", "dither", "use_white", "white_kelvin"),
    "power": (
        "max_current_ma",
        "color_ma",
        "white_ma",
        "idle_ma",
        "power_pin",
        "power_active_low",
    ),
    "behavior": ("transition", "power_on", "lane_pixels", "dma_channel", "trust_clock"),
}
BALANCE = ("balance_red", "balance_green", "balance_blue", "balance_white")
GRID = tuple(field.name for field in fields(LayoutConfig) if field.name != "map")
DMX = tuple(field.name for field in fields(DmxConfig))
PINS, MAP_FILE, KEEP_MAP = "pins", "map", "keep_map"


class _ColorSection(section):
    """Also takes `balance` as one list, which programs send, without showing a field for it."""

    @override
    def __call__(self, value: Any) -> Any:
        return self.schema.extend({"balance": selector.TextSelector({"multiple": True})})(value)


def strip_form(
    values: Values, outputs: dict[str, str], hidden: Collection[str], fault: Exception | None = None
) -> probatio.Schema:
    """Return the form, filled in with these settings and open where the fault lies.

    `outputs` has the label of each output to offer, and `hidden` the DMX keys and choices not to.
    """
    options = [selector.SelectOptionDict(value=key, label=text) for key, text in outputs.items()]
    output = OpenSelector({"options": options, "mode": selector.SelectSelectorMode.DROPDOWN})
    main = fields_for(StripConfig, MAIN, values, required=True)
    schema = {key: output if key == "output" else field for key, field in main.items()}
    schema[marker(PINS)] = selector.TextSelector()
    parts = {
        "layout": _layout_fields(values.get("layout", {})),
        **{name: fields_for(StripConfig, keys, values) for name, keys in SECTIONS.items()},
        "dmx": fields_for(
            DmxConfig, DMX, {"protocols": [], **values.get("dmx", {})}, hidden=hidden
        ),
    }
    factors = dict(zip(BALANCE, values.get("balance", ()), strict=False))
    parts["color"] |= {marker(key, decimal(factors.get(key))): DecimalSelector() for key in BALANCE}
    faulty = _section_of(fault, parts) if isinstance(fault, ConfigError) else None
    for name, part in parts.items():
        kind = _ColorSection if name == "color" else section
        schema[probatio.Optional(name)] = kind(probatio.Schema(part), {"collapsed": name != faulty})
    return probatio.Schema(schema)


def _section_of(fault: ConfigError, parts: dict[str, Fields]) -> str | None:
    key = BALANCE[0] if fault.key == "balance" else fault.key
    return table_of(fault) or next((name for name, part in parts.items() if key in part), None)


def _layout_fields(layout: Values) -> Fields:
    made = fields_for(LayoutConfig, GRID, layout)
    made[marker(MAP_FILE)] = selector.FileSelector({"accept": ".json,.xmodel"})
    if "map" in layout:
        made[marker(KEEP_MAP, True)] = selector.BooleanSelector()
    return made


def read_strip_form(typed: Values, before: Values, hidden: Collection[str]) -> dict[str, Any]:
    """Return the settings after a submitted form, unchecked, and but for an uploaded file.

    An empty field goes back to its default. What the form does not hold stays as it was.
    """
    values = merged(before, typed, MAIN)
    if pins := re.sub(r"(?<=\d) +(?=\d)", ",", typed.get(PINS, "").strip()):
        kind = typed["output"].partition(":")[0]
        if kind not in ("pio", "pwm", "pcm"):  # Only PIO works on any pin.
            kind = "pio"
        values["output"] = pins if ":" in pins else f"{kind}:{pins}"
    for name, keys in SECTIONS.items():
        if name in typed:
            values = merged(values, typed[name], keys)
    if "color" in typed:
        values = merged(values, {"balance": _balance(typed["color"])}, ["balance"])
    if lanes := typed.get("behavior", {}).get("lane_pixels", "").strip():
        values["lane_pixels"] = lanes.replace(",", " ").split()
    if "layout" in typed:
        kept = before.get("layout", {}) if typed["layout"].get(KEEP_MAP, True) else {}
        values["layout"] = merged(kept, typed["layout"], GRID)
    if "dmx" in typed:
        shown = [key for key in DMX if key not in hidden]
        values["dmx"] = merged(before.get("dmx", {}), typed["dmx"], shown)
    return values


def _balance(typed: Values) -> list[object]:
    """Return the factors, with 1 for those left empty; none at all if every one is."""
    if "balance" in typed:
        return list(typed["balance"])
    red, green, blue, white = factors = [typed.get(key) for key in BALANCE]
    if not any(factors):
        return []
    return [red or 1, green or 1, blue or 1, *([white] if white else [])]


def with_map(values: Values, content: Values) -> dict[str, Any]:
    """Return settings in which a map replaces the grid. One without a size takes its width."""
    width = None if content.get("width") else values.get("layout", {}).get("width")
    return {**values, "layout": merged({}, {"map": content, "width": width}, ["map", "width"])}


def to_config(values: Values) -> StripConfig:
    """Check a form's settings. No protocol means no DMX, and an untouched layout no layout."""
    dmx = values["dmx"] if "protocols" in values.get("dmx", {}) else None
    layout = LayoutConfig.from_dict(values.get("layout", {}))
    return StripConfig.from_dict(
        {**values, "dmx": dmx, "layout": None if layout == LayoutConfig() else layout}
    )
