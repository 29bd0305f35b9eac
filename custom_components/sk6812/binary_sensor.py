"""Whether a DMX stream has control of a strip."""

from typing import override

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import Sk6812ConfigEntry
from .core.interface.state import StripState
from .entity import StripEntity, async_offer

PARALLEL_UPDATES = 0

LIVE = BinarySensorEntityDescription(key="live", translation_key="live")


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the sensor to each strip that takes DMX."""
    async_offer(
        hass,
        entry,
        async_add_entities,
        lambda device, strip: [LiveSensor(device, strip, LIVE)] if strip.info.protocols else [],
    )


class LiveSensor(StripEntity, BinarySensorEntity):
    """On while a stream has control."""

    @override
    def _show(self, state: StripState) -> None:
        self._attr_is_on = state.live
        self._attr_extra_state_attributes = {"holding": state.holding}
