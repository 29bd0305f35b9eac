"""The switch that lets DMX take a strip."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import Sk6812ConfigEntry
from .core.interface.commands import AllowLive
from .core.interface.state import StripState
from .entity import StripEntity, async_offer

PARALLEL_UPDATES = 0

# The category keeps it out of "turn off everything in this room", and out of a device's scenes.
ALLOW_LIVE = SwitchEntityDescription(
    key="allow_live", translation_key="allow_live", entity_category=EntityCategory.CONFIG
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the switch to each strip that takes DMX."""
    async_offer(
        hass,
        entry,
        async_add_entities,
        lambda device, strip: (
            [LiveSwitch(device, strip, ALLOW_LIVE)] if strip.info.protocols else []
        ),
    )


class LiveSwitch(StripEntity, SwitchEntity):
    """While it is off, streams are ignored."""

    @override
    def _show(self, state: StripState) -> None:
        self._attr_is_on = state.live_allowed

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Let a stream take the strip."""
        await self.async_send(AllowLive, allowed=True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Give the strip back to its lights."""
        await self.async_send(AllowLive, allowed=False)
