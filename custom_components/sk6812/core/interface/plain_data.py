"""Snapshots to and from data fit for JSON."""

from dataclasses import asdict, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

from ..errors import ConfigError
from ..settings.values import quote
from .state import StripInfo, StripState

T = TypeVar("T")


def dump(snapshot: StripInfo | StripState) -> dict[str, Any]:
    """Return a snapshot as dicts, sequences, text and numbers."""
    return asdict(snapshot)


def load(record: type[T], data: object) -> T:
    """Read what `dump` gives. Keys that a later release added are passed over."""
    try:
        return cast("T", _load(record, data))
    except (TypeError, OverflowError) as error:
        raise ConfigError(f"not a {record.__name__}: {error}") from None


@cache
def _hints(record: Any) -> dict[str, Any]:
    hints = get_type_hints(record)
    return {described.name: hints[described.name] for described in fields(record)}


def _load(hint: Any, data: object) -> object:
    origin, inner = get_origin(hint), get_args(hint)
    if origin is UnionType:
        return None if data is None and NoneType in inner else _load(inner[0], data)
    if origin is tuple and isinstance(data, list | tuple):
        return tuple(_load(inner[0], item) for item in data)
    if origin is dict and isinstance(data, dict):
        return {str(key): _load(inner[1], item) for key, item in data.items()}
    if isinstance(hint, type) and is_dataclass(hint) and isinstance(data, dict):
        return hint(**{k: _load(kind, data[k]) for k, kind in _hints(hint).items() if k in data})
    if type(data) is hint:
        return data
    if hint is float and type(data) is int:
        return float(data)
    raise TypeError(f"unexpected {quote(data)}")
