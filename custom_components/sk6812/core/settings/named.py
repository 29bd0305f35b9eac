"""Names for people, and the keys that programs know them by."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import ConfigError
from .record import Settings, setting
from .values import Text, refuse


def _identifier(text: str) -> str:
    if not re.fullmatch(r"[^\W_][\w-]*", text):
        raise refuse("letters, digits, - and _, starting with a letter or digit", text)
    return text


@dataclass(frozen=True, kw_only=True)
class Named(Settings):
    """Something with a name for people and a key for programs."""

    name: str = setting(Text())
    id: str | None = setting(Text(check=_identifier), default=None)

    @property
    def key(self) -> str:
        """The `id`, or else one made from the name."""
        words = re.findall(r"[^\W_]+", self.name.lower())
        return self.id or "-".join(words) or self.name.encode().hex()[:64]


def check_distinct(items: Sequence[Named], what: str) -> None:
    """Refuse two items with one key."""
    seen: dict[str, Named] = {}
    for item in items:
        if item.key in seen:
            raise ConfigError(
                f"the {what}s {seen[item.key].name!r} and {item.name!r} have the same id, "
                f"{item.key!r}. Give one another name or id.",
                "name",
            )
        seen[item.key] = item
