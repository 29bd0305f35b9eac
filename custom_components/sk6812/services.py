"""The actions on a light. The core checks each value's range and words the refusal."""

import re
from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any
from weakref import WeakKeyDictionary

import probatio
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import (
    async_register_platform_entity_service,
    remove_entity_service_fields,
)
from homeassistant.helpers.typing import VolDictType
from homeassistant.util.color import color_name_to_rgb

from .const import DOMAIN
from .core.interface.commands import (
    Command,
    DeletePreset,
    Paint,
    Preset,
    Progress,
    SavePreset,
    Set,
    Text,
    Tune,
)
from .core.interface.state import AUTO_PALETTE
from .core.interface.strip import Strip
from .core.settings.values import quote
from .entity import StripEntity
from .errors import translated

_LAST_PRESET_CALL: WeakKeyDictionary[Strip, ServiceCall] = WeakKeyDictionary()
_COLOR = probatio.Any(str, list, tuple)
_FADE: VolDictType = {probatio.Optional("transition"): probatio.Coerce(float)}
_LOOK: VolDictType = {probatio.Optional("brightness"): probatio.Coerce(float), **_FADE}
_NAME: VolDictType = {probatio.Required("name"): cv.string}
_TUNING: VolDictType = {
    probatio.Optional("speed"): probatio.Coerce(float),
    probatio.Optional("palette"): cv.string,
    probatio.Optional("colors"): probatio.Any(list, tuple),
}
_SPAN: VolDictType = {
    probatio.Optional("color"): _COLOR,
    probatio.Optional("colors"): probatio.Any(list, tuple),
    probatio.Optional("start"): probatio.Coerce(float),
    probatio.Optional("count"): probatio.Coerce(float),
    probatio.Optional("pixels"): cv.ensure_list,
    probatio.Optional("gradient"): cv.boolean,
}
SET_PIXELS: VolDictType = {
    **_SPAN,
    probatio.Optional("spans"): [_SPAN],
    probatio.Optional("clear"): cv.boolean,
    **_LOOK,
}
SHOW_PROGRESS: VolDictType = {
    probatio.Required("percent"): probatio.Coerce(float),
    probatio.Optional("color"): _COLOR,
    probatio.Optional("background"): _COLOR,
    probatio.Optional("reverse"): cv.boolean,
    **_LOOK,
}
SET_EFFECT: VolDictType = {
    probatio.Optional("effect"): cv.string,
    probatio.Optional("intensity"): probatio.Coerce(float),
    probatio.Optional("color"): _COLOR,
    **_TUNING,
    **_LOOK,
}
SHOW_TEXT: VolDictType = {
    probatio.Required("text"): cv.string,
    probatio.Optional("color"): _COLOR,
    **_TUNING,
    **_LOOK,
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for name, (schema, func) in ACTIONS.items():
        async_register_platform_entity_service(
            hass, DOMAIN, name, entity_domain=Platform.LIGHT, schema=schema, func=func
        )


async def _set_pixels(light: StripEntity, call: ServiceCall) -> None:
    values = remove_entity_service_fields(call)
    first = {key: values.pop(key) for key in map(str, _SPAN) if key in values}
    more = values.pop("spans", [])
    given = more if more and not first else [first, *more]
    spans = [span for fields in given for span in _spans(fields)]
    await light.async_send(Paint, light=light.segment_id, spans=spans, **values)


async def _show_progress(light: StripEntity, call: ServiceCall) -> None:
    values = remove_entity_service_fields(call)
    values |= {key: _color(values[key]) for key in ("color", "background") if key in values}
    await light.async_send(Progress, light=light.segment_id, **values)


async def _set_effect(light: StripEntity, call: ServiceCall) -> None:
    values = _with_levels(call)
    tuning = {key: values.pop(key) for key in (*map(str, _TUNING), "intensity") if key in values}
    if "colors" in tuning or (tuning and light.segment_id):
        light.require("segment_tuning")
    if values.keys() <= {"transition"}:  # Tuning alone switches nothing on.
        await light.async_send(Tune, light=light.segment_id, **tuning)
        return
    if "segment_tuning" in light.strip.info.features:
        if {"effect", "color"} <= call.data.keys() and "colors" not in tuning:
            values["palette"] = AUTO_PALETTE  # An earlier palette would hide the colour.
        values |= tuning
    elif tuning:  # A node of version 0.1 takes the two apart.
        await light.async_send(Tune, **tuning)
    await light.async_send(Set, light=light.segment_id, **values)


async def _show_text(light: StripEntity, call: ServiceCall) -> None:
    light.require("text")
    await light.async_send(Text, light=light.segment_id, **_with_levels(call))


async def _preset(kind: type[Command], light: StripEntity, call: ServiceCall) -> None:
    light.require("presets")
    # An area targets a strip together with its segments, and presets belong to the strip.
    if _LAST_PRESET_CALL.get(light.strip) is not call:
        _LAST_PRESET_CALL[light.strip] = call
        await light.async_send(kind, **remove_entity_service_fields(call))


ACTIONS: dict[str, tuple[VolDictType, Callable[..., Any]]] = {
    "set_pixels": (SET_PIXELS, _set_pixels),
    "show_progress": (SHOW_PROGRESS, _show_progress),
    "set_effect": (SET_EFFECT, _set_effect),
    "show_text": (SHOW_TEXT, _show_text),
    "save_preset": (_NAME, partial(_preset, SavePreset)),
    "recall_preset": ({**_NAME, **_FADE}, partial(_preset, Preset)),
    "delete_preset": (_NAME, partial(_preset, DeletePreset)),
}


def _with_levels(call: ServiceCall) -> dict[str, Any]:
    """Return a call's fields, with `color` and `colors` as the core's commands take them."""
    values = remove_entity_service_fields(call)
    if "color" in values:
        levels = _color(values.pop("color"))
        values["rgbw" if len(levels) == 4 else "rgb"] = levels
    if "colors" in values:
        values["colors"] = [_color(color) for color in values["colors"]]
    return values


def _spans(fields: dict[str, Any]) -> list[dict[str, Any]]:
    """Turn one range, or one list of pixels, into the core's spans."""
    if ("color" in fields) == bool(fields.get("colors")):
        raise translated(ServiceValidationError, "one_color_field")
    colors = [_color(color) for color in fields.get("colors") or [fields["color"]]]
    place: dict[str, Any] = {
        key: fields[key] for key in ("start", "count", "gradient") if key in fields
    }
    if "pixels" not in fields:
        return [{"colors": colors, **place}]
    if any(place.values()):
        raise translated(ServiceValidationError, "list_or_range")
    return [
        {"start": pixel, "count": 1, "colors": [color]}
        for pixel, color in zip(fields["pixels"], cycle(colors))
    ]


def _color(value: object) -> Any:
    """Turn a colour's name or hex code into levels; leave anything else for the core to check."""
    if not isinstance(value, str):
        return value
    if code := re.fullmatch(r"#?((?:[0-9a-fA-F]{2}){3,4})", value):
        return tuple(bytes.fromhex(code[1]))
    try:
        return tuple(color_name_to_rgb(value))
    except ValueError:
        raise translated(ServiceValidationError, "unknown_color", color=quote(value)) from None
