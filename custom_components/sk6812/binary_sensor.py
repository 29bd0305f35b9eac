"""Whether a DMX stream has control of a strip, and whether its current limit dims it."""

from collections.abc import Iterator
from datetime import datetime
from typing import override

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.event import async_call_later

from .const import Sk6812ConfigEntry
from .core.interface.state import StripState
from .core.interface.strip import Strip
from .entity import StripEntity, async_offer

PARALLEL_UPDATES = 0
LIMIT_HOLD_S = 300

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
    """On while the picture is dimmed to fit the current limit.

    An effect or a show may touch the limit every few seconds, all night. To spare the recorder,
    the sensor stays on between those moments, until the lights are set otherwise.
    """

    _limited_under: object = None
    _cancel_hold: CALLBACK_TYPE | None = None

    @override
    def _show(self, state: StripState) -> None:
        settings = (state.looks, state.tunings, state.master, state.live, state.pattern)
        if state.limited and (self._cancel_hold or not self.is_on):
            self._limited_under = settings
        if state.limited or settings != self._limited_under:
            self._end_hold()
            self._attr_is_on = state.limited
        elif self.is_on and not self._cancel_hold:
            self._cancel_hold = async_call_later(self.hass, LIMIT_HOLD_S, self._hold_over)

    @override
    async def async_will_remove_from_hass(self) -> None:
        """Leave no timer behind."""
        self._end_hold()

    def _end_hold(self) -> None:
        if self._cancel_hold:
            self._cancel_hold()
            self._cancel_hold = None

    @callback
    def _hold_over(self, _: datetime) -> None:
        self._limited_under = None
        self._changed()
