"""Reads the node's TOML file, however an editor saved it."""

import codecs
import logging
import re
import tomllib
from pathlib import Path
from typing import Any

from sk6812 import ConfigError
from sk6812.settings.values import quote

from .config import NodeConfig

_LOGGER = logging.getLogger(__name__)

MAX_BYTES = 256 * 1024
MAX_LINE = 2000  # The TOML parser's time grows with the square of a key's length.

_HEADER = re.compile(r"^[ \t]*\[\[?[A-Za-z_. \t]+\]", re.MULTILINE)
_BOOLEAN = re.compile(r"^([ \t]*[\w.-]+[ \t]*=[ \t]*)(true|false)\b", re.MULTILINE | re.IGNORECASE)


def read_config(path: Path) -> NodeConfig:
    """Read and check a file, or raise ConfigError."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ConfigError(
            f"{path}: {error.strerror}. Give a file that this user can read; "
            "`sk6812 init` writes one."
        ) from None
    try:
        if len(data) > MAX_BYTES:
            raise ConfigError(
                f"the file is larger than {MAX_BYTES // 1024} KiB. Is it the right one?"
            )
        return NodeConfig.from_dict(_parse(_lines(data, path)))
    except ConfigError as error:
        raise ConfigError(f"{path}: {error}", error.key) from None


def _lines(data: bytes, path: Path) -> list[str]:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    elif b"\0" in data[:2]:
        data = data.decode("utf-16-le" if data[0] else "utf-16-be", "replace").encode()
    if b"\0" in data:
        raise ConfigError("the file is not text. Save it as UTF-8.")
    lines, guessed = [], []
    for number, line in enumerate(data.removeprefix(codecs.BOM_UTF8).splitlines(), 1):
        try:
            lines.append(line.decode())
        except UnicodeDecodeError:
            lines.append(line.decode("cp1252", "replace"))
            guessed.append((number, quote(lines[-1])))
    if guessed:  # A file does not say which code page it is in.
        _LOGGER.warning(
            "%s is not UTF-8, so line %d is read as Windows-1252: %s. "
            "If a name looks wrong, save the file as UTF-8.",
            path,
            *guessed[0],
        )
    return lines


def _parse(lines: list[str]) -> dict[str, Any]:
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE:
            raise ConfigError(f"line {number} is longer than {MAX_LINE} characters. Shorten it.")
    text = "\n".join(lines).replace("\N{NO-BREAK SPACE}", " ")  # As pasted from a web page.
    # TOML would take [[Strip]] and [strip.dmx] for different tables, and refuses True.
    text = _HEADER.sub(lambda found: found[0].lower(), text)
    text = _BOOLEAN.sub(lambda found: found[1] + found[2].lower(), text)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ConfigError("lists or tables are nested too deeply. Flatten them.") from None
    except ValueError as error:
        at = re.search(r"\(at line (\d+), column \d+\)$", str(error))
        line = lines[int(at[1]) - 1] if at else text.rstrip().rpartition("\n")[2]
        raise ConfigError(
            f"this is not valid TOML: {error}: {quote(line.strip())}. "
            'Write each key once, as key = value, with text in straight quotes: chip = "sk6812".'
        ) from None
