"""Strips as the API carries them: the keys that were given, in standard spelling, with ids."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import fields
from itertools import count
from typing import Any, TypeAlias

from sk6812 import ConfigError
from sk6812.settings.named import Named
from sk6812.settings.record import Settings, Table, kind_of
from sk6812.settings.strip import MAX_SEGMENTS
from sk6812.settings.values import Many, fold

from ..config import NodeConfig

Plain: TypeAlias = dict[str, Any]


def given_strips(config: NodeConfig, data: Mapping[str, Any]) -> list[Plain]:
    """Return the strips that were read from this data."""
    return list(map(_given, config.strip, _listed(_pick(data, "strip"))))


def checked_strips(strips: object, old: Sequence[Plain]) -> list[Plain]:
    """Return what a client sent in place of the old strips, or raise ConfigError."""
    strips = _identified(strips, old, "Strip")
    for strip in _tables(strips):
        if "segment" in strip:
            before = [o.get("segment", []) for o in old if o["id"] == strip.get("id")]
            strip["segment"] = _identified(strip["segment"], before[0] if before else [], "")
    data = {"strip": strips}
    return given_strips(NodeConfig.from_dict(data), data)


def merged(table: Plain, now: Plain, before: Plain, after: Plain) -> Plain:
    """Return a table with the settings that went from `before` to `after`.

    `now` is all that the table means, defaults included. What differs there too stays as it is.
    """
    table = dict(table)
    for key in {**before, **after}.keys() - {"id"}:
        held, was, value = now.get(key), before.get(key), after.get(key)
        if was == value:
            continue
        if isinstance(held, dict) and isinstance(was, dict) and isinstance(value, dict):
            table[key] = merged(table[key], held, was, value)
        elif held == was:
            table[key] = value
    return table


def _given(record: Settings, data: Mapping[str, Any]) -> Plain:
    plain = record.to_dict()
    table: Plain = {}
    for field in fields(record):
        name, kind = field.name, kind_of(field)
        value, given = getattr(record, name), _pick(data, name)
        if name == "id" and isinstance(record, Named):
            table[name] = record.key
        elif given is None or value is None:
            continue
        elif isinstance(kind, Table):
            table[name] = _given(value, given)
        elif not (isinstance(kind, Many) and isinstance(kind.kind, Table)):
            table[name] = plain[name]
        elif value:
            table[name] = list(map(_given, value, _listed(given)))
    return table


def _identified(sent: object, old: Sequence[Plain], default_name: str) -> object:
    """Give each table without an id that of the old one which it stands for, or a free one."""
    if not isinstance(sent, list) or len(sent) > MAX_SEGMENTS:
        return sent  # The settings' own checks explain what is wrong.
    sent = [dict(item) if isinstance(item, dict) else item for item in sent]
    tables = _tables(sent)

    def lacking() -> list[Plain]:
        return [table for table in tables if _pick(table, "id") is None]

    def holder(key: str) -> Plain | None:
        return next((table for table in tables if _pick(table, "id") == key), None)

    for mark in (_name, _all_but_name):
        for table in lacking():
            same = [o["id"] for o in old if mark(o) == mark(table) and not holder(o["id"])]
            if same:
                table["id"] = same[0]
    for table in lacking():
        with suppress(ConfigError):
            key = Named(name=_name(table) or default_name).key
            # A renamed one still has the id of its old name.
            if (other := holder(key)) and _name(other) != _name(table):
                table["id"] = next(i for n in count(2) if not holder(i := f"{key[:60]}-{n}"))
    return sent


def _name(table: Plain) -> Any:
    return _pick(table, "name")


def _all_but_name(table: Plain) -> Plain:
    return {key: value for key, value in table.items() if key not in ("id", "name", "segment")}


def _pick(table: Mapping[str, Any], name: str) -> Any:
    wanted = fold(name)
    return next((value for key, value in table.items() if fold(key) == wanted), None)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _tables(value: object) -> list[Plain]:
    return [item for item in _listed(value) if isinstance(item, dict)]
