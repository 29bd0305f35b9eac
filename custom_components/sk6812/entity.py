"""What every entity of a strip has in common."""

import asyncio
from collections.abc import Callable, Iterable
from typing import override

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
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
from .devices import segment_identifier, subentry_of
from .errors import command_errors, translated

_KEYS_AS_IDS = ("live", "allow_live", "live_source", "stream")
"""Their names say DMX, while their entity IDs are those that automations know."""


def _owner(device: str, segment_id: str | None) -> str:
    return segment_identifier(device, segment_id) if segment_id else device


def _unique_id(device: str, segment_id: str | None, key: str) -> str:
    return f"{_owner(device, segment_id)}:{key}"


@callback
def find_entity(
    hass: HomeAssistant, device: str, segment_id: str | None, domain: str, key: str
) -> str | None:
    """Return the entity ID of one of a strip's entities, or of one of its segment's."""
    unique_id = _unique_id(device, segment_id, key)
    return er.async_get(hass).async_get_entity_id(domain, DOMAIN, unique_id)


class StripEntity(Entity):
    """An entity that shows a strip's state as it changes."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(
        self,
        device: str,
        strip: Strip,
        description: EntityDescription,
        segment_id: str | None = None,
    ) -> None:
        self.strip = strip
        self.segment_id = segment_id
        self.entity_description = description
        self._attr_unique_id = _unique_id(device, segment_id, description.key)
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, _owner(device, segment_id))})

    @property
    @override
    def suggested_object_id(self) -> str | None:
        """The end of a new entity's ID."""
        key = self.entity_description.key
        return key if key in _KEYS_AS_IDS else super().suggested_object_id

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

    def require(self, feature: str) -> None:
        """Refuse to go on if the strip is on a node that is too old for this."""
        if feature not in self.strip.info.features:
            raise translated(ServiceValidationError, "node_too_old", name=self.strip.info.name)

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
