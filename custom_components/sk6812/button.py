"""The button that shows which strip is which."""

from typing import override

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.components.button.const import ButtonDeviceClass
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import Sk6812ConfigEntry
from .core.interface.commands import Flash
from .entity import StripEntity, async_offer

PARALLEL_UPDATES = 0

IDENTIFY = ButtonEntityDescription(
    key="identify",
    device_class=ButtonDeviceClass.IDENTIFY,
    entity_category=EntityCategory.DIAGNOSTIC,
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the button to each strip."""
    async_offer(
        hass,
        entry,
        async_add_entities,
        lambda device, strip: [IdentifyButton(device, strip, IDENTIFY)],
    )


class IdentifyButton(StripEntity, ButtonEntity):
    """Blinks the strip."""

    @override
    async def async_press(self) -> None:
        """Blink at half brightness, which a supply of unknown size is likelier to bear."""
        await self.async_send(Flash, rgb=(255, 255, 255), brightness=128, seconds=3)
