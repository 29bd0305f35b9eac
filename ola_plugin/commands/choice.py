"""The strips that a command's `--strip` chooses."""

from pathlib import Path

from sk6812 import Sk6812Error, StripConfig

from ..file import read_config


def choose(file: Path, strip: str | None) -> list[StripConfig]:
    """Return the file's strips with this name or id, or all of them."""
    every = read_config(file).strip
    if not every:
        raise Sk6812Error(f"{file} has no strip yet. Add one there, or on the node's page.")
    chosen = [
        config
        for config in every
        if not strip or strip.casefold() in (config.key.casefold(), config.name.casefold())
    ]
    if not chosen:
        names = ", ".join(repr(config.name) for config in every)
        raise Sk6812Error(f"{file} has no strip {strip!r}. Choose from {names}.")
    return chosen
