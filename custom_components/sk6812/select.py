"""A strip's palette and test pattern."""

from typing import override

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import STATE_OFF, EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import Sk6812ConfigEntry
from .core.interface.commands import PATTERNS, Pattern, Tune
from .core.interface.state import StripState
from .core.interface.strip import Strip
from .entity import StripEntity, async_offer

PARALLEL_UPDATES = 0

PALETTE = SelectEntityDescription(key="palette", translation_key="palette")
PATTERN = SelectEntityDescription(
    key="test_pattern",
    translation_key="test_pattern",
    entity_category=EntityCategory.DIAGNOSTIC,
    options=[STATE_OFF, *PATTERNS],
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the selects to each strip."""
    async_offer(
        hass,
        entry,
        async_add_entities,
        lambda device, strip: [PaletteSelect(device, strip), PatternSelect(device, strip, PATTERN)],
    )


class PaletteSelect(StripEntity, SelectEntity):
    """The colours that effects draw from."""

    def __init__(self, device: str, strip: Strip) -> None:
        super().__init__(device, strip, PALETTE)
        self._attr_options = list(strip.info.palettes)

    @override
    def _show(self, state: StripState) -> None:
        self._attr_current_option = state.tuning.palette

    @override
    async def async_select_option(self, option: str) -> None:
        """Change the palette."""
        await self.async_send(Tune, palette=option)


class PatternSelect(StripEntity, SelectEntity):
    """A pattern that reveals the strip's colour order, type or length. It ends by itself."""

    @override
    def _show(self, state: StripState) -> None:
        self._attr_current_option = state.pattern or STATE_OFF

    @override
    async def async_select_option(self, option: str) -> None:
        """Show a pattern, or end it."""
        await self.async_send(Pattern, name=None if option == STATE_OFF else option)
