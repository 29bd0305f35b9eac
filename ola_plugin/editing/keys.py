"""Changes the keys of one table in place, down into its inline tables and lists."""

import re
from collections.abc import MutableMapping
from difflib import SequenceMatcher
from typing import Any, TypeAlias

import tomlkit
from tomlkit.items import Array

from sk6812.settings.values import fold

from .tables import Plain

_Keys: TypeAlias = MutableMapping[str, Any]
_LONG_LIST = 100  # Characters, beyond which each item gets a line.


def changed(old: Plain, new: Plain) -> list[str]:
    """Return the keys that have to be written or removed."""
    names = [name for name in {**new, **old} if old.get(name) != new.get(name)]
    # An id that came from the name has to be written down when the name changes.
    return [*names, "id"] if "name" in names and "id" not in names else names


def change_key(keys: _Keys, name: str, was: Any, value: Any) -> None:
    """Make a key that means `was` mean `value`."""
    held = keys.get(spelling(keys, name))
    if isinstance(held, dict) and isinstance(was, dict) and isinstance(value, dict):
        for inner in changed(was, value):
            change_key(held, inner, was.get(inner), value.get(inner))
    elif isinstance(held, Array) and is_list_of(held, was) and isinstance(value, list):
        _change_list(held, was, value)
    else:
        put(keys, name, value)


def put(keys: _Keys, name: str, value: Any) -> None:
    """Give a key this value, or remove it for None."""
    name = spelling(keys, name)
    if value is None:
        keys.pop(name, None)
    elif keys.get(name) != value:
        keys[name] = _inline(value)


def spelling(keys: _Keys, name: str) -> str:
    """Return a key as the file spells it."""
    return next((key for key in keys if fold(key) == fold(name)), name)


def is_list_of(held: object, was: object) -> bool:
    """Say whether the file has a list that can be edited, with an item for each of these."""
    return (
        isinstance(held, Array)
        and isinstance(was, list)
        and len(held) == len(was)
        and not re.search(r"\n\s*,", held.as_string())  # tomlkit loses commas that lead a line.
    )


def _change_list(held: Array, was: list[Any], value: list[Any]) -> None:
    """Go item by item, so that those which stay keep their comments."""
    old, new = ([i["id"] if isinstance(i, dict) else i for i in items] for items in (was, value))
    for tag, start, stop, first, last in reversed(SequenceMatcher(None, old, new).get_opcodes()):
        if tag == "equal":
            for at, item in enumerate(value[first:last], start):
                if item != was[at]:
                    held[at] = _inline(item)
        else:
            for at, item in enumerate(value[first:last], stop):
                _insert(held, at, _inline(item))
            del held[start:stop]
    _wrap(held)


def _insert(held: Array, at: int, item: Any) -> None:
    # After a closing comment, tomlkit's insert leaves out the comma of the item before.
    if at == len(held) and (indent := re.search(r"\n([ \t]*)", held.as_string())):
        held.add_line(item, indent=indent[1])
    else:
        held.insert(at, item)


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({name: _inline(inner) for name, inner in value.items()})
        return table
    if isinstance(value, list):
        items = tomlkit.array()
        items.extend(map(_inline, value))
        return _wrap(items)
    return value


def _wrap(items: Array) -> Array:
    text = items.as_string()
    return items.multiline(True) if len(text) > _LONG_LIST and "\n" not in text else items
