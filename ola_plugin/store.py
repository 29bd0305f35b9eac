"""The node's own files: its id, its token and its strips' saved state."""

import json
import logging
import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sk6812 import Sk6812Error
from sk6812.driver.saved import Saved

from .atomic import Draft
from .config import NodeConfig
from .file import beside, place

_LOGGER = logging.getLogger(__name__)

VERSION = 1
SERVICE_FILE = Path("/etc/sk6812/node.toml")
SERVICE_STATE = Path("/var/lib/sk6812")


def _write(path: Path, text: str) -> None:
    """Replace a file that only its user may read."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    Draft(path, text.encode(), 0o600).commit()


class Store:
    """The folder that belongs to one configuration file. Every method blocks."""

    def __init__(self, file: Path, config: NodeConfig) -> None:
        file = place(file)
        if config.node.state_dir:
            self.folder = beside(file, config.node.state_dir)
        elif file == SERVICE_FILE:
            self.folder = SERVICE_STATE
        else:
            self.folder = file.with_name(f"{file.stem}.state")
        self._state = self.folder / "state.json"
        self._failing = False

    def secret(self, name: str, *, renew: bool = False) -> str:
        """Return the random word in this file (`id` or `token`), making it the first time."""
        path = self.folder / name
        try:
            word = "" if renew or not path.exists() else path.read_text("latin-1").strip()
            if not (16 <= len(word) <= 128 and word.isascii() and word.isalnum()):
                word = secrets.token_hex(16)
                _write(path, f"{word}\n")
            elif path.stat().st_mode & 0o077:
                path.chmod(0o600)
        except OSError as error:
            raise Sk6812Error(
                f"cannot keep the node's {name} in {self.folder}: {error.strerror}. Run as the "
                "node's user (with sudo for the service), or set state_dir under [node]."
            ) from None
        return word

    def load(self) -> dict[str, Any]:
        """Return each strip's saved state by id. A damaged file is set aside."""
        try:
            data = json.loads(self._state.read_bytes())
            if data["version"] != VERSION:
                raise ValueError("it has an unknown version")
            for saved in data["strips"].values():
                Saved.load(saved)
            return dict(data["strips"])
        except FileNotFoundError:
            return {}
        except OSError as error:
            _LOGGER.warning("Cannot read %s: %s. Starting afresh.", self._state, error.strerror)
        except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
            self._set_aside(error)
        return {}

    def save(self, strips: Mapping[str, Any]) -> bool:
        """Write each strip's state, and say whether that worked. If not, the old file is whole."""
        try:
            _write(self._state, json.dumps({"version": VERSION, "strips": strips}))
        except OSError as error:
            if not self._failing:
                _LOGGER.warning(
                    "Cannot save the state in %s: %s. The lights carry on, and saving is retried.",
                    self.folder,
                    error.strerror,
                )
            self._failing = True
        else:
            self._failing = False
        return not self._failing

    def _set_aside(self, cause: Exception) -> None:
        number = 1
        while (aside := self._state.with_name(f"state.json.damaged-{number}")).exists():
            number += 1
        try:
            self._state.rename(aside)
            outcome = f"It is set aside as {aside.name}"
        except OSError as error:
            outcome = f"It cannot be set aside ({error.strerror})"
        _LOGGER.warning("%s is damaged: %r. %s; starting afresh.", self._state, cause, outcome)
