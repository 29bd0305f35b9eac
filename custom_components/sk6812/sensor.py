"""A strip's estimated draw, its frame rate and who sends it DMX."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import (
    MAX_LENGTH_STATE_STATE,
    EntityCategory,
    UnitOfElectricCurrent,
    UnitOfEnergy,
    UnitOfFrequency,
    UnitOfPower,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity

from .const import Sk6812ConfigEntry
from .core.interface.state import StripInfo, StripState
from .core.interface.strip import Strip
from .entity import StripEntity, async_offer

PARALLEL_UPDATES = 0
SCAN_INTERVAL = timedelta(seconds=30)


@dataclass(frozen=True, kw_only=True)
class ReadingDescription(SensorEntityDescription):
    """A figure that may change with every frame."""

    value_fn: Callable[[StripInfo, StripState], float]


READINGS = (
    ReadingDescription(
        key="current",
        translation_key="current",
        device_class=SensorDeviceClass.CURRENT,
        state_class=SensorStateClass.MEASUREMENT,
        entity_category=EntityCategory.DIAGNOSTIC,
        native_unit_of_measurement=UnitOfElectricCurrent.MILLIAMPERE,
        value_fn=lambda _, state: round(state.current_ma),
    ),
    ReadingDescription(
        key="power",
        translation_key="power",
        device_class=SensorDeviceClass.POWER,
        state_class=SensorStateClass.MEASUREMENT,
        native_unit_of_measurement=UnitOfPower.WATT,
        suggested_display_precision=1,
        value_fn=lambda info, state: round(info.volts * state.current_ma / 1000, 2),
    ),
    ReadingDescription(
        key="frame_rate",
        translation_key="frame_rate",
        device_class=SensorDeviceClass.FREQUENCY,
        state_class=SensorStateClass.MEASUREMENT,
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        native_unit_of_measurement=UnitOfFrequency.HERTZ,
        value_fn=lambda _, state: round(state.frame_rate),
    ),
)
ENERGY = ReadingDescription(
    key="energy",
    translation_key="energy",
    device_class=SensorDeviceClass.ENERGY,
    state_class=SensorStateClass.TOTAL_INCREASING,
    native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
    suggested_display_precision=3,
    value_fn=lambda _, state: state.energy_wh / 1000,
)
SOURCE = SensorEntityDescription(key="live_source", translation_key="live_source")


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the sensors."""
    async_offer(hass, entry, async_add_entities, _sensors)


def _sensors(device: str, strip: Strip) -> Iterator[StripEntity]:
    yield from (ReadingSensor(device, strip, reading) for reading in READINGS)
    yield EnergySensor(device, strip, ENERGY)
    if strip.info.protocols:
        yield SourceSensor(device, strip, SOURCE)


class ReadingSensor(StripEntity, SensorEntity):
    """A reading, sampled at a pace that spares the recorder. Only its availability is pushed."""

    entity_description: ReadingDescription
    _attr_should_poll = True

    @override
    async def async_added_to_hass(self) -> None:
        """Take the first sample."""
        await super().async_added_to_hass()
        await self.async_update()

    async def async_update(self) -> None:
        """Take a sample."""
        self._attr_native_value = self._sample()

    def _sample(self) -> float:
        return self.entity_description.value_fn(self.strip.info, self.strip.state)


class EnergySensor(ReadingSensor, RestoreEntity):
    """A total that goes on from where it was when a power cut sets the strip's own count back.

    Statistics would take the fall for a new meter, and count the whole total again.
    """

    _counted_kwh = _lost_kwh = 0.0

    @override
    async def async_added_to_hass(self) -> None:
        """Recall the last sample before taking the first."""
        if stored := await self.async_get_last_extra_data():
            data = stored.as_dict()
            self._counted_kwh, self._lost_kwh = data["counted_kwh"], data["lost_kwh"]
        await super().async_added_to_hass()

    @property
    @override
    def extra_restore_state_data(self) -> RestoredExtraData:
        """The strip's last count, and all that it has lost."""
        return RestoredExtraData({"counted_kwh": self._counted_kwh, "lost_kwh": self._lost_kwh})

    @override
    def _sample(self) -> float:
        before_kwh, self._counted_kwh = self._counted_kwh, super()._sample()
        self._lost_kwh += max(before_kwh - self._counted_kwh, 0)
        return round(self._counted_kwh + self._lost_kwh, 3)


class SourceSensor(StripEntity, SensorEntity):
    """Names the senders that win the merge, whether or not live input is allowed."""

    @override
    def _show(self, state: StripState) -> None:
        active = [source for source in state.sources if source.active]
        names = ", ".join(dict.fromkeys(source.name or source.address for source in active))
        self._attr_native_value = names[:MAX_LENGTH_STATE_STATE] or None
        self._attr_extra_state_attributes = {
            key: getattr(active[0], key) if active else None
            for key in ("address", "protocol", "priority")
        }
