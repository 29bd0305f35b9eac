"""A form's fields, made from the core's description of a setting, and what is typed into them."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import MISSING, fields
from typing import Any, override

import probatio
from homeassistant.helpers import selector

from ..core.settings.layout import Runs, Size
from ..core.settings.record import Settings, kind_of
from ..core.settings.values import Choice, Flag, Kind, Many, Number

Values = Mapping[str, Any]
Fields = dict[Any, Any]


class DecimalSelector(selector.TextSelector):
    """A fraction, typed as text: a browser's number box may drop a decimal comma unseen."""

    @override
    def __call__(self, data: Any) -> str:
        """Take "0,8" for 0.8. "1,000" could be either, and is left for the core to refuse."""
        return re.sub(r"^(?![1-9]\d{0,2},\d{3}$)(\d*),(\d+)$", r"\1.\2", str(data).strip())


class OpenSelector(selector.SelectSelector):
    """A list that also takes other values. With `custom_value` it would show no label."""

    @override
    def __call__(self, data: Any) -> str:
        """Leave the check to the core."""
        return str(data)


def fields_for(
    record: type[Settings],
    keys: Iterable[str],
    values: Values,
    *,
    required: bool = False,
    hidden: Collection[str] = (),
) -> Fields:
    """Return a field for each of a record's keys, filled in. `hidden` names keys and choices."""
    described = {field.name: field for field in fields(record)}
    made: Fields = {}
    for key in keys:
        if key not in hidden:
            kind = kind_of(described[key])
            value = values.get(key, described[key].default)
            made[marker(key, _shown(kind, value), required=required)] = _selector(key, kind, hidden)
    return made


def marker(key: str, value: object = None, *, required: bool = False) -> probatio.Marker:
    """Return the key of a field that starts with this value."""
    if required:
        return probatio.Required(key, default=probatio.UNDEFINED if value is None else value)
    # A default would come back when its field is emptied; a suggested value does not.
    hint = None if value is None else {"suggested_value": value}
    return probatio.Optional(key, description=hint)


def merged(before: Values, typed: Values, keys: Collection[str]) -> dict[str, Any]:
    """Return settings with what was typed for these keys. An empty field drops its key."""
    values = {key: value for key, value in before.items() if key not in keys}
    for key in keys:
        value = typed.get(key)
        if isinstance(value, str):
            value = value.strip()
        elif isinstance(value, list):
            value = [item for item in value if str(item).strip()]
        if value not in (None, "", []):
            # Number selectors give floats, which would read oddly in an error.
            values[key] = int(value) if isinstance(value, float) and value.is_integer() else value
    return values


def decimal(value: object) -> object:
    """Return a fraction as its field shows it."""
    return f"{value:.10g}" if isinstance(value, int | float) else value


def _shown(kind: Kind, value: Any) -> object:
    match kind, value:
        case _ if value is MISSING:
            return None
        case Number(whole=False), _:
            return decimal(value)
        case Size(), [*sides]:
            return "x".join(map(str, sides))
        case Runs() | Many(Number()), [*items]:
            return ", ".join(map(str, items)) or None
        case _, [*items]:
            return [str(item) for item in items]
    return value


def _selector(key: str, kind: Kind, hidden: Collection[str]) -> selector.Selector[Any]:
    multiple = isinstance(kind, Many)
    match kind:
        case Flag():
            return selector.BooleanSelector()
        case Number(whole=False):
            return DecimalSelector({"suffix": kind.unit})
        case Number():
            number: selector.NumberSelectorConfig = {"mode": selector.NumberSelectorMode.BOX}
            if not kind.why:  # Where the bounds have a reason, the core's refusal gives it.
                number |= {"min": kind.least, "max": kind.most}
            if kind.unit:
                number["unit_of_measurement"] = kind.unit
            return selector.NumberSelector(number)
        case Many(Number()):
            return selector.TextSelector()
        case Choice(options) | Many(Choice(options)):
            return selector.SelectSelector(
                {
                    "options": [option for option in options if option not in hidden],
                    "multiple": multiple,
                    "translation_key": key,
                }
            )
    return selector.TextSelector({"multiple": multiple})
