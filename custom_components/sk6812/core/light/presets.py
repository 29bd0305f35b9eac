"""Scenes that a person has named."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ..errors import ConfigError
from ..interface.commands import NAME
from ..settings.values import quote, suggest
from .scene import Scene
from .scene_data import DAMAGE, dump_scene, load_scene

MAX_PRESETS = 100


class Entry(NamedTuple):
    """A preset. It stays as it was saved, so a strip that shrinks and grows loses nothing."""

    name: str
    scene: Scene
    data: dict[str, Any]  # Kept ready, since hosts ask for the saved state often.


class Presets:
    """Presets in the order in which they were first saved. Names match in any letter case."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self._entries = {entry.name.casefold(): entry for entry in entries}
        self.entries = tuple(self._entries.values())

    @classmethod
    def load(cls, data: object) -> "Presets":
        """Read what `dump` gives, or raise ConfigError."""
        if not isinstance(data, list) or len(data) > MAX_PRESETS:
            raise ConfigError(f"presets must be a list of at most {MAX_PRESETS}.", "presets")
        try:
            return cls([_entry(NAME.parse(item["name"]), load_scene(item)) for item in data])
        except DAMAGE as error:
            raise ConfigError(f"a preset is damaged ({error!r}). Remove it.", "presets") from None

    def dump(self) -> list[dict[str, Any]]:
        """Return data fit for JSON."""
        return [entry.data for entry in self.entries]

    @property
    def names(self) -> tuple[str, ...]:
        """The names, as they were typed."""
        return tuple(entry.name for entry in self.entries)

    def find(self, name: str) -> Entry:
        """Return a preset, or raise ConfigError."""
        if entry := self._entries.get(name.casefold()):
            return entry
        hint = suggest(name, self.names) or " Save one of that name first."
        raise ConfigError(f"there is no preset {quote(name)}.{hint}", "name")

    def with_scene(self, name: str, scene: Scene) -> "Presets":
        """Return these with one more, or with one replaced."""
        if name.casefold() not in self._entries and len(self.entries) >= MAX_PRESETS:
            raise ConfigError(f"a strip holds {MAX_PRESETS} presets. Delete one first.", "name")
        return Presets(
            [*self.entries, _entry(name, scene if scene.painted else Scene(scene.parts))]
        )

    def without(self, name: str) -> "Presets":
        """Return these less one, or raise ConfigError."""
        gone = self.find(name)
        return Presets(entry for entry in self.entries if entry is not gone)


def _entry(name: str, scene: Scene) -> Entry:
    return Entry(name, scene, {"name": name, **dump_scene(scene)})
