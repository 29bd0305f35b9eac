"""What every entity of a strip has in common."""

import asyncio
from collections.abc import Callable, Iterable
from typing import override

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    async_get_current_platform,
)

from .const import DOMAIN, Sk6812ConfigEntry
from .core.interface.commands import Command
from .core.interface.state import StripState
from .core.interface.strip import Strip
from .devices import subentry_of
from .errors import command_errors


class StripEntity(Entity):
    """An entity that shows a strip's state as it changes."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    segment_id: str | None = None

    def __init__(self, device: str, strip: Strip, description: EntityDescription) -> None:
        self.strip = strip
        self.entity_description = description
        self._attr_unique_id = f"{device}:{description.key}"
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, device)})

    @override
    async def async_added_to_hass(self) -> None:
        """Follow the strip."""
        self._read()
        self.async_on_remove(self.strip.subscribe(self._changed))

    @callback
    def _changed(self) -> None:
        self._read()
        self.async_write_ha_state()

    def _read(self) -> None:
        state = self.strip.state
        self._attr_available = state.error is None
        self._show(state)

    def _show(self, state: StripState) -> None:
        """Set the entity's attributes from a snapshot."""

    async def async_send(self, kind: type[Command], **values: object) -> None:
        """Build a command and send it to the strip."""
        if self.segment_id:
            # An area targets a strip with its segments, in no fixed order. The strip goes first.
            await asyncio.sleep(0)
        with command_errors():
            await self.strip.send(kind.from_dict(values))


@callback
def async_offer(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    entities_of: Callable[[str, Strip], Iterable[StripEntity]],
) -> None:
    """Add a platform's entities for each strip, and remove those that no strip has any more."""
    entities = [entity for item in entry.runtime_data.items() for entity in entities_of(*item)]
    offered = {entity.unique_id for entity in entities}
    registry, domain = er.async_get(hass), async_get_current_platform().domain
    for known in er.async_entries_for_config_entry(registry, entry.entry_id):
        if known.domain == domain and known.unique_id not in offered:
            registry.async_remove(known.entity_id)
    for entity in entities:
        async_add_entities([entity], config_subentry_id=subentry_of(entry, entity.segment_id))
