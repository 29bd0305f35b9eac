"""What the API reads and writes, over HTTP and the WebSocket alike."""

import json
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sk6812 import __version__
from sk6812.driver.local import LocalStrip
from sk6812.errors import ConfigError, Sk6812Error
from sk6812.interface import plain_data
from sk6812.interface.commands import load_command
from sk6812.interface.strip import Strip
from sk6812.settings.values import quote, suggest

from ..editing.revisions import StaleError
from ..strips import RunningStrips, UnusableError

API_VERSION = 1
MAX_MESSAGE_BYTES = 512 * 1024  # Painting 5,000 RGBW pixels takes a quarter of it.
MAX_DEPTH = 8
PATIENCE_S = 10.0
"""How long a client may take to send a body, or to make room for a message."""

STATUS = {
    "invalid": 400,
    "unusable": 400,
    "unauthorized": 401,
    "forbidden": 403,
    "read_only": 403,
    "needs_token": 403,
    "not_found": 404,
    "wrong_method": 405,
    "too_slow": 408,
    "stale": 409,
    "too_large": 413,
    "too_many_guesses": 429,
    "busy": 503,
    "failed": 503,
}


class ApiError(Exception):
    """A request that the node turns down; `code` is a key of STATUS."""

    def __init__(self, code: str, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.key = key

    def dump(self) -> dict[str, Any]:
        """Return the error as a client gets it."""
        return {"error": {"code": self.code, "message": str(self), "key": self.key}}


def parse(text: str | bytes, depth: int = MAX_DEPTH) -> dict[str, Any]:
    """Read a JSON object of bounded depth."""
    too_deep = ApiError("invalid", f"The JSON nests more than {depth} deep. Flatten it.")
    try:
        data = json.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise ApiError("invalid", f"This is not JSON ({error}). Send a JSON object.") from None
    if not isinstance(data, dict):
        raise ApiError("invalid", "This JSON is not an object. Send one, in braces.")
    level: list[Any] = [data]
    for _ in range(depth):
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, dict | list)
        ]
    if level:
        raise too_deep
    return data


def dump_strip(strip: Strip) -> dict[str, Any]:
    """Return all that a strip reports."""
    return {"info": plain_data.dump(strip.info), "state": plain_data.dump(strip.state)}


def dump_node(running: RunningStrips) -> dict[str, Any]:
    """Return all that a node reports."""
    return {
        "api": API_VERSION,
        "node": {
            "id": running.id,
            "name": running.name,
            "version": __version__,
            "edit": running.editable,
        },
        "strips": [dump_strip(strip) for strip in running.strips.values()],
    }


async def dump_pixels(strip: Strip) -> dict[str, Any]:
    """Return a strip's preview."""
    return {"pixels": b64encode(await strip.preview()).decode()}


def find_strip(running: RunningStrips, key: object) -> LocalStrip:
    """Return the strip with this id."""
    if isinstance(key, str) and key in running.strips:
        return running.strips[key]
    hint = suggest(key, running.strips) or " GET /api/strips lists the ids."
    raise ApiError("not_found", f"This node has no strip {quote(key)}.{hint}")


async def carry_out(running: RunningStrips, key: object, command: object) -> Strip:
    """Send a command, as it came from a client, to the strip with this id, and return the strip."""
    with explaining():
        async with running.steady:
            strip = find_strip(running, key)
            await strip.send(load_command(command))
            return strip


@contextmanager
def explaining() -> Iterator[None]:
    """Turn the node's own errors into the API's."""
    try:
        yield
    except ConfigError as error:
        raise ApiError("invalid", str(error), error.key) from None
    except UnusableError as error:
        raise ApiError("unusable", str(error), "output") from None
    except StaleError as error:
        raise ApiError("stale", str(error), "revision") from None
    except Sk6812Error as error:
        raise ApiError("failed", str(error)) from None
