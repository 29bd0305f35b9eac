"""The speed and intensity of effects, and a strip's master dimmer."""

from collections.abc import Iterator
from typing import override

from homeassistant.components.number import NumberEntity, NumberEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import Sk6812ConfigEntry
from .core.interface.commands import PERCENT, Master
from .core.interface.state import StripState
from .core.interface.strip import Strip
from .entity import StripEntity, async_offer
from .scenes import scene_transition
from .tuning import TuningEntity, tuned_lights

PARALLEL_UPDATES = 0

SPEED, INTENSITY, MASTER = (
    NumberEntityDescription(
        key=key,
        translation_key=key,
        native_min_value=PERCENT.least,
        native_max_value=PERCENT.most,
        native_step=1,
        native_unit_of_measurement=PERCENT.unit,
    )
    for key in ("speed", "intensity", "master")
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the sliders."""
    async_offer(hass, entry, async_add_entities, _numbers)


def _numbers(device: str, strip: Strip) -> Iterator[StripEntity]:
    for light in tuned_lights(strip):
        yield from (TuningNumber(device, strip, number, light) for number in (SPEED, INTENSITY))
    if "master" in strip.info.features:
        yield MasterNumber(device, strip, MASTER)


class TuningNumber(TuningEntity, NumberEntity):
    """The speed or the intensity."""

    @override
    def _show(self, state: StripState) -> None:
        self._attr_native_value = self._value(state)

    @override
    async def async_set_native_value(self, value: float) -> None:
        """Tune the effects."""
        await self._tune(round(value))


class MasterNumber(StripEntity, NumberEntity):
    """Dims all that is lit, and switches nothing on."""

    @override
    def _show(self, state: StripState) -> None:
        self._attr_native_value = state.master

    @override
    async def async_set_native_value(self, value: float) -> None:
        """Fade to this share of each light's own brightness."""
        transition = scene_transition(self.hass, self._context, self.entity_id, value)
        await self.async_send(Master, percent=round(value), transition=transition)
