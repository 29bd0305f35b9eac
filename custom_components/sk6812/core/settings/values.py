"""Kinds of value that a setting can hold, each read as people type it."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Protocol

from ..errors import ConfigError
from ..layout.picture import MAX_LEDS

MAX_PIXELS = MAX_LEDS


class Kind(Protocol):
    """Reads one value."""

    def parse(self, value: object) -> Any:
        """Return the value in its standard form, or raise ConfigError with 'must be ...'."""


def quote(value: object) -> str:
    """Show a stranger's value in a message: short, and with control characters escaped."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge number"
    text = repr(value)
    return text if len(text) <= 48 else f"{text[:45]}..."


def fold(word: str) -> str:
    """Reduce a word to what counts when matching it: no case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", word[:100].casefold())


def suggest(word: object, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known word, or nothing."""
    by_fold = {fold(name): name for name in known}
    near = get_close_matches(fold(word), by_fold, n=1) if isinstance(word, str) else []
    return f" Did you mean {by_fold[near[0]]!r}?" if near else ""


def refuse(wanted: str, value: object, hint: str = "") -> ConfigError:
    """Build the error for a value that is not what is wanted."""
    return ConfigError(f"must be {wanted}, not {quote(value)}.{hint}")


@dataclass(frozen=True)
class Number:
    """A number between two bounds, bare or in quotes."""

    least: float
    most: float
    unit: str = ""
    whole: bool = True
    why: str = ""

    def parse(self, value: object) -> float:
        """Read the number."""
        number = value
        if isinstance(value, str) and re.fullmatch(
            r"\s*[+-]?(\d{1,15}|\d{0,15}\.\d{1,15})\s*", value
        ):
            number = float(value)
        if (
            isinstance(number, int | float)
            and not isinstance(number, bool)
            and self.least <= number <= self.most
            and not (self.whole and number % 1)
        ):
            return int(number) if self.whole else float(number)
        what = "a whole number" if self.whole else "a number"
        wanted = f"{what} from {self.least:.10g} to {self.most:.10g} {self.unit}".rstrip()
        raise refuse(wanted, value, f" {self.why}".rstrip())


@dataclass(frozen=True)
class Flag:
    """True or false."""

    def parse(self, value: object) -> bool:
        """Read the flag."""
        word = value.strip().lower() if isinstance(value, str) else value
        if word in (True, "true", "yes", "on", "1"):
            return True
        if word in (False, "false", "no", "off", "0"):
            return False
        raise refuse("true or false", value)


@dataclass(frozen=True)
class Choice:
    """One of a few words, in any case and with any punctuation."""

    options: tuple[str, ...]
    aliases: tuple[tuple[str, str], ...] = ()

    def parse(self, value: object) -> str:
        """Read the word."""
        if isinstance(value, str):
            if value in self.options:
                return value
            for spelling, option in (*zip(self.options, self.options, strict=True), *self.aliases):
                if fold(spelling) == fold(value):
                    return option
        raise refuse(f"one of {', '.join(self.options)}", value, suggest(value, self.options))


@dataclass(frozen=True)
class Text:
    """A line of text; `check` may refuse it or put it in a standard form."""

    longest: int = 64
    check: Callable[[str], str] = str

    def parse(self, value: object) -> str:
        """Read the text."""
        text = value.strip() if isinstance(value, str) else ""
        if not 0 < len(text) <= self.longest or re.search(_NOT_TEXT, text):
            raise refuse(f"one line of text in quotes, 1 to {self.longest} characters", value)
        return self.check(text)


_NOT_TEXT = r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\ud800-\udfff]"


@dataclass(frozen=True)
class Message:
    """Text to show. It may be empty or a number, and its line breaks become spaces."""

    longest: int

    def parse(self, value: object) -> str:
        """Read the text."""
        text = str(value) if isinstance(value, int | float) and abs(value) < 1e15 else value
        if not isinstance(text, str) or len(text) > self.longest:
            raise refuse(f"text of at most {self.longest} characters", value)
        return re.sub(_NOT_TEXT, " ", text).strip()


@dataclass(frozen=True)
class Many:
    """A list of one kind. A single value counts as a list of one."""

    kind: Kind
    least: int
    most: int

    def parse(self, value: object) -> tuple[Any, ...]:
        """Read the list."""
        return tuple(self._each(value))

    def _each(self, value: object) -> Iterator[Any]:
        items = value if isinstance(value, list | tuple) else [value]
        if not self.least <= len(items) <= self.most:
            count = self.most if self.least == self.most else f"{self.least} to {self.most}"
            raise ConfigError(f"must be a list of {count} items, not of {len(items)}.")
        return map(self.kind.parse, items)


@dataclass(frozen=True)
class Color:
    """Levels from 0 to 255: red, green, blue and, where four are allowed, white."""

    sizes: tuple[int, ...] = (3, 4)

    def parse(self, value: object) -> tuple[int, ...]:
        """Read the colour."""
        if isinstance(value, list | tuple) and len(value) in self.sizes:
            try:
                return tuple(bytes(value))
            except (TypeError, ValueError):
                pass
        count = " or ".join(map(str, self.sizes))
        raise refuse(f"a list of {count} whole numbers from 0 to 255", value)
