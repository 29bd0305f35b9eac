"""The palette of effects, and a strip's presets and test pattern."""

from collections.abc import Iterator
from typing import override

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import STATE_OFF, EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import Sk6812ConfigEntry
from .core.interface.commands import Pattern, Preset
from .core.interface.state import StripState
from .core.interface.strip import Strip
from .entity import StripEntity, async_offer
from .scenes import scene_transition
from .tuning import TuningEntity, tuned_lights

PARALLEL_UPDATES = 0

PALETTE = SelectEntityDescription(key="palette", translation_key="palette")
PRESET = SelectEntityDescription(key="preset", translation_key="preset")
PATTERN = SelectEntityDescription(
    key="test_pattern", translation_key="test_pattern", entity_category=EntityCategory.DIAGNOSTIC
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the selects."""
    async_offer(hass, entry, async_add_entities, _selects)


def _selects(device: str, strip: Strip) -> Iterator[StripEntity]:
    yield from (PaletteSelect(device, strip, PALETTE, light) for light in tuned_lights(strip))
    yield PatternSelect(device, strip, PATTERN)
    if "presets" in strip.info.features:
        yield PresetSelect(device, strip, PRESET)


class PaletteSelect(TuningEntity, SelectEntity):
    """The colours that effects draw from."""

    @property
    @override
    def options(self) -> list[str]:
        """The strip's palettes."""
        return list(self.strip.info.palettes)

    @override
    def _show(self, state: StripState) -> None:
        self._attr_current_option = self._value(state)

    @override
    async def async_select_option(self, option: str) -> None:
        """Change the palette."""
        await self._tune(option)


class PresetSelect(StripEntity, SelectEntity):
    """The preset that the strip shows; unknown once the look has left it."""

    @property
    @override
    def options(self) -> list[str]:
        """The presets' names."""
        return list(self.strip.state.presets)

    @override
    def _show(self, state: StripState) -> None:
        self._attr_current_option = state.preset

    @override
    async def async_select_option(self, option: str) -> None:
        """Recall a preset."""
        transition = scene_transition(self.hass, self._context, self.entity_id, option)
        await self.async_send(Preset, name=option, transition=transition)


class PatternSelect(StripEntity, SelectEntity):
    """A pattern that reveals the strip's colour order, length or layout. It ends by itself."""

    @property
    @override
    def options(self) -> list[str]:
        """The strip's patterns, and none."""
        return [STATE_OFF, *self.strip.info.patterns]

    @override
    def _show(self, state: StripState) -> None:
        self._attr_current_option = state.pattern or STATE_OFF

    @override
    async def async_select_option(self, option: str) -> None:
        """Show a pattern, or end it."""
        await self.async_send(Pattern, name=None if option == STATE_OFF else option)
