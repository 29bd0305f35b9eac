"""Whether a DMX stream has control of a strip, and whether its current limit dims it."""

from collections.abc import Iterator
from typing import override

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import Sk6812ConfigEntry
from .core.interface.state import StripState
from .core.interface.strip import Strip
from .entity import StripEntity, async_offer

PARALLEL_UPDATES = 0

LIVE = BinarySensorEntityDescription(key="live", translation_key="live")
LIMITED = BinarySensorEntityDescription(
    key="limited", translation_key="limited", entity_category=EntityCategory.DIAGNOSTIC
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the sensors that each strip has a use for."""
    async_offer(hass, entry, async_add_entities, _sensors)


def _sensors(device: str, strip: Strip) -> Iterator[StripEntity]:
    if strip.info.protocols:
        yield LiveSensor(device, strip, LIVE)
    if strip.info.max_current_ma:
        yield LimitSensor(device, strip, LIMITED)


class LiveSensor(StripEntity, BinarySensorEntity):
    """On while a stream has control."""

    @override
    def _show(self, state: StripState) -> None:
        self._attr_is_on = state.live
        self._attr_extra_state_attributes = {"holding": state.holding}


class LimitSensor(StripEntity, BinarySensorEntity):
    """On while the picture is dimmed to fit the current limit."""

    @override
    def _show(self, state: StripState) -> None:
        self._attr_is_on = state.limited
