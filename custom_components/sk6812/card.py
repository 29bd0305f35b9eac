"""Serve the dashboard card, and stream a light's pixels to it."""

import asyncio
from base64 import b64encode
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np
import probatio
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.const import ERR_NOT_FOUND
from homeassistant.components.websocket_api.decorators import websocket_command
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er

from .const import DOMAIN
from .core.errors import Sk6812Error
from .core.interface.strip import Strip
from .light import find_light

FRAME_S = 1 / 20
MAX_BYTES_PER_S = 100_000  # Past 1,666 pixels, frames come less often.
UNAVAILABLE_POLL_S = 0.5
MAX_UNACKNOWLEDGED = 4  # Enough for the full rate over a round trip of 200 ms.

_ROOT = Path(__file__).parent
_FOLDERS = ("www", "core/www")


async def async_setup_card(hass: HomeAssistant) -> None:
    """Register the card's modules and its WebSocket commands."""
    async_register_command(hass, _subscribe)
    async_register_command(hass, _acknowledge)
    # The version is a folder, not a query, so that it also covers the modules' relative imports.
    base = f"/{DOMAIN}/{await hass.async_add_executor_job(_version)}"
    await hass.http.async_register_static_paths(
        [StaticPathConfig(f"{base}/{folder}", str(_ROOT / folder)) for folder in _FOLDERS]
    )
    if "frontend" in hass.config.components:
        add_extra_js_url(hass, f"{base}/www/sk6812-card.js")


def _version() -> str:
    modules = sorted(path for folder in _FOLDERS for path in (_ROOT / folder).glob("*.js"))
    return sha256(b"".join(path.read_bytes() for path in modules)).hexdigest()[:12]


class _Stream:
    """Sends a light's frames as they change, and no faster than the client takes them."""

    def __init__(
        self, hass: HomeAssistant, connection: ActiveConnection, number: int, entity_id: str
    ) -> None:
        self._hass = hass
        self._connection = connection
        self._number = number
        self._entity_id = entity_id
        self._unacknowledged = 0
        self._acknowledged = asyncio.Event()
        self._task = hass.async_create_background_task(self._run(), f"{DOMAIN} card {entity_id}")

    def __call__(self) -> None:
        """End the stream: a connection calls its subscriptions to end them."""
        self._task.cancel()

    def acknowledge(self) -> None:
        """Note that the client has taken a frame."""
        self._unacknowledged = max(0, self._unacknowledged - 1)
        self._acknowledged.set()

    async def _run(self) -> None:
        sent = None
        while True:
            while self._unacknowledged >= MAX_UNACKNOWLEDGED:
                self._acknowledged.clear()
                await self._acknowledged.wait()
            pixels, status = frame = await self._frame()
            if frame != sent:
                sent = frame
                self._unacknowledged += 1
                event = {"subscription": self._number, "pixels": b64encode(pixels).decode() or None}
                self._connection.send_event(self._number, event | status)
            await asyncio.sleep(
                max(FRAME_S, len(pixels) / MAX_BYTES_PER_S) if pixels else UNAVAILABLE_POLL_S
            )

    async def _frame(self) -> tuple[bytes, dict[str, Any]]:
        # Looked up each time: a reload replaces the strip, and a user's rights can change.
        found = find_light(self._hass, self._entity_id)
        if not found or found[0].state.error or not _may_read(self._connection, self._entity_id):
            return b"", {}
        strip, segment_id = found
        try:
            pixels = await _light_pixels(strip, segment_id)
        except Sk6812Error:
            return b"", {}
        state = strip.state
        sources = [
            source.name or source.address
            for source in state.sources
            if state.live and source.active
        ]
        return pixels, {"live": state.live, "holding": state.holding, "sources": sorted(sources)}


async def _light_pixels(strip: Strip, segment_id: str | None) -> bytes:
    """Return a light's own pixels, in the order in which `set_pixels` counts them."""
    pixels = await strip.preview()
    for segment in strip.info.segments:
        if segment.key == segment_id:
            own = np.frombuffer(pixels, np.uint8).reshape(-1, 3)[segment.start : segment.stop]
            return (own[::-1] if segment.reverse else own).tobytes()
    return pixels


def _may_read(connection: ActiveConnection, entity_id: str) -> bool:
    return connection.user.permissions.check_entity(entity_id, POLICY_READ)


@websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/subscribe_pixels",
        probatio.Required("entity_id"): cv.entity_id,
    }
)
@callback
def _subscribe(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    entity_id = msg["entity_id"]
    if not _may_read(connection, entity_id):
        raise Unauthorized(entity_id=entity_id, permission=POLICY_READ)
    entity = er.async_get(hass).async_get(entity_id)
    if not entity or (entity.platform, entity.domain) != (DOMAIN, Platform.LIGHT):
        message = f"{entity_id} is not an SK6812 light. Choose a strip or one of its segments."
        connection.send_error(msg["id"], ERR_NOT_FOUND, message)
        return
    connection.send_result(msg["id"])
    connection.subscriptions[msg["id"]] = _Stream(hass, connection, msg["id"], entity_id)


@websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/acknowledge_pixels",
        probatio.Required("subscription"): cv.positive_int,
    }
)
@callback
def _acknowledge(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    # One that crosses the end of its subscription is no error.
    if isinstance(stream := connection.subscriptions.get(msg["subscription"]), _Stream):
        stream.acknowledge()
    connection.send_result(msg["id"])
