"""The start and end of a DMX stream, for automations."""

from typing import override

from homeassistant.components.event import EventEntity, EventEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import Sk6812ConfigEntry
from .core.interface.state import StripState
from .entity import StripEntity, async_offer

PARALLEL_UPDATES = 0

STARTED, ENDED = "started", "ended"
STREAM = EventEntityDescription(
    key="stream", translation_key="stream", event_types=[STARTED, ENDED]
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the event to each strip that takes DMX."""
    async_offer(
        hass,
        entry,
        async_add_entities,
        lambda device, strip: [StreamEvent(device, strip, STREAM)] if strip.info.protocols else [],
    )


class StreamEvent(StripEntity, EventEntity):
    """Fires when a stream takes control and when it loses it."""

    _live: bool | None = None

    @override
    def _show(self, state: StripState) -> None:
        # What an unavailable strip reports is stale; a change meanwhile fires on its return.
        if state.error is None:
            if self._live not in (None, state.live):
                self._trigger_event(STARTED if state.live else ENDED)
            self._live = state.live
