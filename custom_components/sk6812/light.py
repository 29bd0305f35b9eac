"""A light for each strip and each segment."""

from collections.abc import Iterator
from typing import Any, cast, override

from homeassistant.components.light import LightEntity, LightEntityDescription
from homeassistant.components.light.const import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_EFFECT_LIST,
    ATTR_FLASH,
    ATTR_RGB_COLOR,
    ATTR_RGBW_COLOR,
    ATTR_TRANSITION,
    DATA_COMPONENT,
    FLASH_LONG,
    FLASH_SHORT,
    ColorMode,
    LightEntityFeature,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import Sk6812ConfigEntry
from .core.interface.commands import REST, Flash, Set
from .core.interface.state import SOLID, StripState
from .core.interface.strip import Strip
from .core.settings.strip import MAX_KELVIN, MIN_KELVIN
from .entity import StripEntity, async_offer

PARALLEL_UPDATES = 0

LIGHT = LightEntityDescription(key="light", translation_key="light", name=None)
FLASH_SECONDS = {FLASH_SHORT: 2, FLASH_LONG: 10}

# A scene replays each light's effect, brightness and colour, in any order. So while a strip's
# parts differ, its own light reports a marker in place of an effect, and a marker that comes back
# sets only the pixels outside the segments.
MIXED = "segments"  # Those pixels are solid; "segments_<effect>" if they run one.
MIXED_ONLY = "segments_only"  # They are off, or there are none.


async def async_setup_entry(
    hass: HomeAssistant,
    entry: Sk6812ConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the lights."""
    async_offer(hass, entry, async_add_entities, _lights)


def _lights(device: str, strip: Strip) -> Iterator["StripLight"]:
    yield StripLight(device, strip, None)
    for segment in strip.info.segments:
        yield StripLight(device, strip, segment.key)


def find_light(hass: HomeAssistant, entity_id: str) -> tuple[Strip, str | None] | None:
    """Return the strip behind a light, and the segment's id unless it is the whole strip."""
    lights = hass.data.get(DATA_COMPONENT)
    light = lights.get_entity(entity_id) if lights else None
    return (light.strip, light.segment_id) if isinstance(light, StripLight) else None


class StripLight(StripEntity, LightEntity):
    """A whole strip, or one of its segments."""

    _attr_min_color_temp_kelvin = MIN_KELVIN
    _attr_max_color_temp_kelvin = MAX_KELVIN
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )

    def __init__(self, device: str, strip: Strip, segment_id: str | None) -> None:
        super().__init__(device, strip, LIGHT, segment_id)
        self._attr_effect_list = list(strip.info.effects)
        # With RGBW alone, Home Assistant would draw the white itself, blind to the LED's tint.
        self._attr_supported_color_modes = {ColorMode.RGB, ColorMode.COLOR_TEMP}
        if "W" in strip.info.order:
            self._attr_supported_color_modes.add(ColorMode.RGBW)

    @override
    def _show(self, state: StripState) -> None:
        look = state.looks[self.segment_id] if self.segment_id else state.look
        self._attr_is_on = look.on
        self._attr_brightness = look.brightness
        self._attr_effect, self._attr_extra_state_attributes = look.effect, {}
        if state.mixed and not self.segment_id:
            self._attr_effect = _marker(state)
            # The dialog names only an effect that is listed. Listed as a capability, each change
            # would rewrite the entity registry.
            listed = [self._attr_effect, *self.strip.info.effects]
            self._attr_extra_state_attributes = {ATTR_EFFECT_LIST: listed}
        self._attr_color_temp_kelvin = look.kelvin
        self._attr_rgb_color = cast("tuple[int, int, int] | None", look.rgb)
        self._attr_rgbw_color = cast("tuple[int, int, int, int] | None", look.rgbw)
        self._attr_color_mode = (
            ColorMode.COLOR_TEMP if look.kelvin else ColorMode.RGBW if look.rgbw else ColorMode.RGB
        )

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Change what is given, or flash in it."""
        kelvin = kwargs.get(ATTR_COLOR_TEMP_KELVIN)
        values = {
            "light": self.segment_id,
            "brightness": kwargs.get(ATTR_BRIGHTNESS),
            "rgb": kwargs.get(ATTR_RGB_COLOR),
            "rgbw": kwargs.get(ATTR_RGBW_COLOR),
            "kelvin": None if kelvin is None else min(max(kelvin, MIN_KELVIN), MAX_KELVIN),
        }
        if ATTR_FLASH in kwargs:
            await self.async_send(Flash, **values, seconds=FLASH_SECONDS[kwargs[ATTR_FLASH]])
            return
        effect = values["effect"] = kwargs.get(ATTR_EFFECT)
        if effect and not self.segment_id:
            prefix, _, rest_effect = effect.partition("_")
            if effect == MIXED_ONLY:
                values = {"light": REST, "on": False}
            elif prefix == MIXED:
                values |= {"light": REST, "effect": rest_effect or SOLID}
        await self.async_send(Set, **values, transition=kwargs.get(ATTR_TRANSITION))

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Go dark, after a flash if one is asked for."""
        await self.async_send(
            Set, light=self.segment_id, on=False, transition=kwargs.get(ATTR_TRANSITION)
        )
        if ATTR_FLASH in kwargs:  # Last, because a command ends a flash.
            await self.async_turn_on(flash=kwargs[ATTR_FLASH])


def _marker(state: StripState) -> str:
    if not state.rest_on:
        return MIXED_ONLY
    effect = state.looks[REST].effect
    return MIXED if effect == SOLID else f"{MIXED}_{effect}"
