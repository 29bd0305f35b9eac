"""The speed and intensity of a strip's effects."""

from typing import override

from homeassistant.components.number import NumberEntity, NumberEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import Sk6812ConfigEntry
from .core.interface.commands import PERCENT, Tune
from .core.interface.state import StripState
from .entity import StripEntity, async_offer

PARALLEL_UPDATES = 0

NUMBERS = tuple(
    NumberEntityDescription(
        key=key,
        translation_key=key,
        native_min_value=PERCENT.least,
        native_max_value=PERCENT.most,
        native_step=1,
        native_unit_of_measurement=PERCENT.unit,
    )
    for key in ("speed", "intensity")
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the sliders to each strip."""
    async_offer(
        hass,
        entry,
        async_add_entities,
        lambda device, strip: [TuningNumber(device, strip, number) for number in NUMBERS],
    )


class TuningNumber(StripEntity, NumberEntity):
    """The field of the strip's tuning that its key names."""

    @override
    def _show(self, state: StripState) -> None:
        self._attr_native_value = getattr(state.tuning, self.entity_description.key)

    @override
    async def async_set_native_value(self, value: float) -> None:
        """Tune the effects."""
        await self.async_send(Tune, **{self.entity_description.key: round(value)})
