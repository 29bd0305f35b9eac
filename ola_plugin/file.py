"""Reads the node's TOML file, however an editor saved it."""

import codecs
import logging
import os
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sk6812 import ConfigError
from sk6812.settings.values import fold, quote

from .config import NodeConfig

_LOGGER = logging.getLogger(__name__)

MAX_BYTES = 256 * 1024
MAX_LINE = 2000  # The TOML parser's time grows with the square of a key's length.

_STREAMS = ("/dev", "/dev/fd", "/proc/self/fd")  # Of standard input and a shell's <(...).
_HEADER = re.compile(r"^[ \t]*\[\[?[A-Za-z_. \t]+\]", re.MULTILINE)
_BOOLEAN = re.compile(r"^([ \t]*[\w.-]+[ \t]*=[ \t]*)(true|false)\b", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True)
class NodeFile:
    """A file that has been read and checked."""

    content: bytes
    text: str
    """The content as strict TOML, each line ending in a line feed."""
    data: dict[str, Any]
    config: NodeConfig


def place(path: Path) -> Path:
    """Return the path beside which a file's maps and state lie."""
    path = Path(os.path.abspath(path))  # noqa: PTH100 - A link keeps its own folder.
    return Path.cwd() / "stdin" if str(path.parent) in _STREAMS else path


def beside(path: Path, name: str) -> Path:
    """Return what a path that is written in a file stands for."""
    try:
        return place(path).parent / Path(name).expanduser()
    except (RuntimeError, ValueError):  # It begins with ~, but names no user.
        return place(path).parent / name


def read_config(path: Path) -> NodeConfig:
    """Read and check a file, or raise ConfigError."""
    return read_file(path).config


def read_file(path: Path) -> NodeFile:
    """As `read_config`, keeping what an edit needs."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ConfigError(
            f"{path}: {error.strerror}. Give a file that this user can read; "
            "`sk6812 init` writes one."
        ) from None
    try:
        return parse_file(content, path)
    except ConfigError as error:
        raise ConfigError(f"{path}: {error}", error.key) from None


def parse_file(content: bytes, path: Path) -> NodeFile:
    """Check the content of the file at this path, and read the maps that it names."""
    if len(content) > MAX_BYTES:
        raise ConfigError(f"the file is larger than {MAX_BYTES // 1024} KiB. Is it the right one?")
    lines, guess = _lines(content)
    try:
        text, data = _parse(lines)
    except ConfigError as error:
        if not guess:
            raise
        raise ConfigError(
            f"{error} Its encoding may be the cause: it {guess}. Save it as UTF-8."
        ) from None
    if guess:
        _LOGGER.warning("%s %s. If a name looks wrong, save the file as UTF-8.", path, guess)
    config = NodeConfig.from_dict(_with_paths(data, ("strip", "layout", "map"), path))
    return NodeFile(content, text, data, config)


def _with_paths(value: object, keys: tuple[str, ...], path: Path) -> object:
    """Turn the text under these nested keys into paths: the core opens no path given as text."""
    if not keys:
        return beside(path, value.strip()) if isinstance(value, str) else value
    if isinstance(value, list):
        return [_with_paths(item, keys, path) if isinstance(item, dict) else item for item in value]
    if isinstance(value, dict):
        return {
            key: _with_paths(inner, keys[1:], path) if fold(key) == keys[0] else inner
            for key, inner in value.items()
        }
    return value


def _lines(data: bytes) -> tuple[list[str], str]:
    """Return the lines, and words for the first whose encoding had to be guessed."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    elif b"\0" in data[:2]:
        data = data.decode("utf-16-le" if data[0] else "utf-16-be", "replace").encode()
    if b"\0" in data:
        raise ConfigError("the file is not text. Save it as UTF-8.")
    lines, guess = [], ""
    for number, line in enumerate(data.removeprefix(codecs.BOM_UTF8).splitlines(), 1):
        try:
            lines.append(line.decode())
        except UnicodeDecodeError:  # A file does not say which code page it is in.
            lines.append(line.decode("cp1252", "replace"))
            guess = guess or (
                f"is not UTF-8, so line {number} is read as Windows-1252: {quote(lines[-1])}"
            )
    return lines, guess


def _parse(lines: list[str]) -> tuple[str, dict[str, Any]]:
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE:
            raise ConfigError(f"line {number} is longer than {MAX_LINE} characters. Shorten it.")
    text = "\n".join(lines).replace("\N{NO-BREAK SPACE}", " ")  # As pasted from a web page.
    # TOML would take [[Strip]] and [strip.dmx] for different tables, and refuses True.
    text = _HEADER.sub(lambda found: found[0].lower(), text)
    text = _BOOLEAN.sub(lambda found: found[1] + found[2].lower(), text)
    try:
        return f"{text}\n" if text else "", tomllib.loads(text)
    except RecursionError:
        raise ConfigError("lists or tables are nested too deeply. Flatten them.") from None
    except ValueError as error:
        at = re.search(r"\(at line (\d+), column \d+\)$", str(error))
        line = lines[int(at[1]) - 1] if at else text.rstrip().rpartition("\n")[2]
        raise ConfigError(
            f"this is not valid TOML: {error}: {quote(line.strip())}. "
            'Write each key once, as key = value, with text in straight quotes: chip = "sk6812".'
        ) from None
