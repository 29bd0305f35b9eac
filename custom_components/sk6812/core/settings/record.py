"""Frozen records whose fields describe and check themselves."""

from collections.abc import Mapping
from dataclasses import MISSING, Field, dataclass, field, fields
from typing import Any, Self

import numpy as np

from ..errors import ConfigError
from .values import Kind, fold, quote, refuse, suggest


def setting(kind: Kind, *, default: Any = MISSING) -> Any:
    """Declare a field of a Settings record. With a default of None it may be left out."""
    return field(default=default, metadata={"kind": kind})


def kind_of(described: Field[Any]) -> Kind:
    """Return the kind that a field of a Settings record was declared with."""
    kind: Kind = described.metadata["kind"]
    return kind


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A record that cannot be built with a bad value."""

    def __post_init__(self) -> None:
        for described in fields(self):
            name, value = described.name, getattr(self, described.name)
            if value is None and described.default is None:
                continue
            if isinstance(value, np.ndarray | np.generic):  # Scripts compute their values.
                value = value.tolist()
            try:
                object.__setattr__(self, name, kind_of(described).parse(value))
            except ConfigError as error:
                raise ConfigError(f"{name} {error}", error.key or name) from None
        self._check()

    def _check(self) -> None:
        """Refuse values that are each good but do not go together."""

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """Build the record from plain data, taking keys in any case and refusing unknown ones."""
        if not isinstance(data, Mapping):
            raise refuse("a table of keys and values", data)
        names = {fold(described.name): described.name for described in fields(cls)}
        values: dict[str, object] = {}
        for key, value in data.items():
            name = names.get(fold(str(key)))
            if name is None:
                hint = suggest(key, names.values()) or f" Use {', '.join(names.values())}."
                raise ConfigError(f"unknown key {quote(key)}.{hint}", str(key)[:64])
            if name in values:
                raise ConfigError(f"{name} is given twice. Remove one.", name)
            values[name] = value
        for described in fields(cls):
            if described.default is MISSING and described.name not in values:
                raise ConfigError(f"{described.name} is missing. Add it.", described.name)
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        """Return plain data that `from_dict` reads back."""
        values = {described.name: getattr(self, described.name) for described in fields(self)}
        return {name: _plain(value) for name, value in values.items() if value is not None}


def _plain(value: object) -> object:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.to_dict() if isinstance(value, Settings) else value


@dataclass(frozen=True)
class Table:
    """The kind of a setting that is itself a record."""

    record: type[Settings]

    def parse(self, value: object) -> Settings:
        """Read the record; an error says which one, if it has a name."""
        if isinstance(value, self.record):
            return value
        try:
            return self.record.from_dict(value)
        except ConfigError as error:
            if not isinstance(value, Mapping):
                raise
            names = [f"{quote(text)}: " for key, text in value.items() if fold(str(key)) == "name"]
            raise ConfigError(f"{names[0] if names else 'table: '}{error}", error.key) from None
