"""What the entities for an effect's speed, intensity and palette have in common."""

from collections.abc import Iterator
from typing import Any

from homeassistant.const import Platform
from homeassistant.helpers.entity import EntityDescription

from .core.interface.commands import Tune
from .core.interface.state import StripState
from .core.interface.strip import Strip
from .entity import StripEntity, find_entity
from .scenes import scene_setting


def tuned_lights(strip: Strip) -> Iterator[str | None]:
    """List the whole strip, as None, and the segments that can be tuned apart."""
    yield None
    if "segment_tuning" in strip.info.features:
        yield from (segment.key for segment in strip.info.segments)


class TuningEntity(StripEntity):
    """The field of a tuning that its key names: a segment's, or that of all the strip's parts."""

    def __init__(
        self, device: str, strip: Strip, description: EntityDescription, segment_id: str | None
    ) -> None:
        super().__init__(device, strip, description, segment_id)
        self._device = device
        self._attr_entity_registry_enabled_default = segment_id is None

    def _value(self, state: StripState) -> Any:
        tuning = state.tunings[self.segment_id] if self.segment_id else state.tuning
        return getattr(tuning, self.entity_description.key)

    async def _tune(self, value: int | str) -> None:
        for light in [self.segment_id] if self.segment_id else self._parts_to_tune(value):
            await self.async_send(Tune, light=light, **{self.entity_description.key: value})

    def _parts_to_tune(self, value: int | str) -> list[str | None]:
        """Return the whole strip, less what a scene that is being restored sets by other means."""
        scene = scene_setting(self.hass, self._context, self.entity_id, value)
        state = self.strip.state

        def wanted(domain: str, key: str, part: str | None = None) -> str | None:
            return scene.get(find_entity(self.hass, self._device, part, domain, key) or "")

        if wanted(Platform.SELECT, "preset") in state.presets:
            return []
        domain, key = self.platform.domain, self.entity_description.key
        free: list[str | None] = [part for part in state.looks if not wanted(domain, key, part)]
        return [None] if len(free) == len(state.looks) else free
