"""`sk6812 dark`: darkens the strips that a killed node has left lit."""

import json
import logging
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields
from pathlib import Path

from sk6812 import OutputError, StripConfig
from sk6812.output import darken
from sk6812.settings.wire import WireConfig

from .file import read_config

_LOGGER = logging.getLogger(__name__)

_NOTE = "SK6812_IN_USE"
"""The service sets this variable to a path in memory, since its file may change as it runs."""


def note_in_use(strips: Iterable[StripConfig]) -> None:
    """Tell a later `dark` which outputs this node has. It blocks."""
    if path := os.environ.get(_NOTE):
        keys = ["name", *(field.name for field in fields(WireConfig))]
        with suppress(OSError):
            Path(path).write_text(json.dumps([{k: getattr(s, k) for k in keys} for s in strips]))


def dark(file: Path) -> int:
    """Send each strip a dark frame; fail if one cannot be reached."""
    try:
        noted = json.loads(Path(os.environ[_NOTE]).read_bytes())
        strips = tuple(map(StripConfig.from_dict, noted))
    except (KeyError, OSError, ValueError):
        strips = read_config(file).strip
    status = 0
    for strip in strips:
        try:
            darken(strip)
        except OutputError as error:
            _LOGGER.error("%s may still be lit: %s", strip.name, error)
            status = 1
    return status
