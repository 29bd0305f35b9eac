"""What the card's subscriptions have in common."""

from abc import ABC, abstractmethod
from typing import Any

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.core import HomeAssistant

from ..const import DOMAIN
from ..core.interface.strip import Strip
from ..core.settings.segment import SegmentConfig
from ..light import find_light

FRAME_S = 1 / 20
IDLE_POLL_S = 0.5


class Stream(ABC):
    """Tells one client about one light, until the client unsubscribes."""

    def __init__(
        self, hass: HomeAssistant, connection: ActiveConnection, number: int, entity_id: str
    ) -> None:
        self._hass = hass
        self._connection = connection
        self._number = number
        self._entity_id = entity_id
        self._task = hass.async_create_background_task(self._run(), f"{DOMAIN} card {entity_id}")

    def __call__(self) -> None:
        """End the stream: a connection calls its subscriptions to end them."""
        self._task.cancel()

    @abstractmethod
    async def _run(self) -> None:
        """Send events for ever."""

    def _send(self, event: dict[str, Any]) -> None:
        self._connection.send_event(self._number, event)

    def _may(self, policy: str, entity_id: str) -> bool:
        return self._connection.user.permissions.check_entity(entity_id, policy)

    def _find(self) -> tuple[Strip, SegmentConfig | None] | None:
        """Look the light up afresh: a reload replaces the strip, and a user's rights can change."""
        found = find_light(self._hass, self._entity_id)
        if not found or not self._may(POLICY_READ, self._entity_id):
            return None
        strip, segment_id = found
        segment = next((each for each in strip.info.segments if each.key == segment_id), None)
        # A node's segment may be gone a moment before its light is.
        return None if segment_id and not segment else (strip, segment)
