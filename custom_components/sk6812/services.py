"""The actions that paint pixels. The core checks each value's range and words the refusal."""

import re
from itertools import cycle
from typing import Any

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
from .core.interface.commands import Paint, Progress
from .core.settings.values import quote
from .entity import StripEntity
from .errors import translated

_COLOR = probatio.Any(str, list, tuple)
_LOOK: VolDictType = {
    probatio.Optional("brightness"): probatio.Coerce(float),
    probatio.Optional("transition"): probatio.Coerce(float),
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


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for name, schema, func in (
        ("set_pixels", SET_PIXELS, _set_pixels),
        ("show_progress", SHOW_PROGRESS, _show_progress),
    ):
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


def _color(value: object) -> object:
    """Turn a colour's name or hex code into levels; leave anything else for the core to check."""
    if not isinstance(value, str):
        return value
    if code := re.fullmatch(r"#?((?:[0-9a-fA-F]{2}){3,4})", value):
        return tuple(bytes.fromhex(code[1]))
    try:
        return tuple(color_name_to_rgb(value))
    except ValueError:
        raise translated(ServiceValidationError, "unknown_color", color=quote(value)) from None
