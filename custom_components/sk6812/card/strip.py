"""The stream of what the card's controls show: a light's shape, parts, looks and presets."""

import asyncio
from contextlib import suppress
from typing import Any, override

import numpy as np
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.const import Platform
from homeassistant.helpers import entity_registry as er

from ..core.interface.state import StripInfo, StripState
from ..core.interface.strip import Strip
from ..core.settings.segment import SegmentConfig
from ..entity import find_entity
from .stream import FRAME_S, IDLE_POLL_S, Stream

WHOLE = ""
"""Among the lights, the card's own."""

_STRIP_WIDE = {"master", "presets"}


class StripStream(Stream):
    """Sends `info`, `entities` and `state`, each when it changes. A segment passes for a strip."""

    _described: object = None
    _info: dict[str, Any]

    @override
    async def _run(self) -> None:
        sent: dict[str, Any] = {}
        while True:
            found = self._find()
            now = self._describe(*found) if found else {"state": None}
            if news := {key: value for key, value in now.items() if value != sent.get(key, ...)}:
                sent |= news
                self._send(news)
            await (_change_of(found[0]) if found else asyncio.sleep(IDLE_POLL_S))

    def _describe(self, strip: Strip, segment: SegmentConfig | None) -> dict[str, Any]:
        info, state = strip.info, strip.state
        entities = self._entities(info, whole=not segment)
        segments = [each for each in info.segments if each.key in entities["lights"]]
        if (info, segments) != self._described:  # A large map takes milliseconds.
            self._described = (info, segments)
            self._info = _segment_info(info, segment) if segment else _strip_info(info, segments)
        return {"info": self._info, "entities": entities, "state": _state(state, segment)}

    def _entities(self, info: StripInfo, *, whole: bool) -> dict[str, Any]:
        """Return the entities behind the controls, but for those that the user cannot see."""
        lights = {WHOLE: self._entity(self._entity_id)}
        own = er.async_get(self._hass).async_get(self._entity_id)
        if not whole or not own:
            return {"lights": lights, "master": None}
        device = own.unique_id.rpartition(":")[0]
        for segment in info.segments:
            found = find_entity(self._hass, device, segment.key, Platform.LIGHT, "light")
            if light := self._entity(found):
                lights[segment.key] = light
        master = find_entity(self._hass, device, None, Platform.NUMBER, "master")
        return {"lights": lights, "master": self._entity(master)}

    def _entity(self, entity_id: str | None) -> dict[str, Any] | None:
        # A disabled entity has no state.
        if entity_id and self._hass.states.get(entity_id) and self._may(POLICY_READ, entity_id):
            return {"entity_id": entity_id, "control": self._may(POLICY_CONTROL, entity_id)}
        return None


async def _change_of(strip: Strip) -> None:
    """Wait for a change, or until it is time to see whether the light is still this strip's."""
    changed = asyncio.Event()
    unsubscribe = strip.subscribe(changed.set)
    try:
        await asyncio.sleep(FRAME_S)
        with suppress(TimeoutError):
            async with asyncio.timeout(IDLE_POLL_S):
                await changed.wait()
    finally:
        unsubscribe()


def _strip_info(info: StripInfo, segments: list[SegmentConfig]) -> dict[str, Any]:
    names = ("pixels", "width", "height", "cells", "effects", "palettes", "features")
    tables = [segment.to_dict() | {"id": segment.key} for segment in segments]
    return {name: getattr(info, name) for name in names} | {"segments": tables}


def _segment_info(info: StripInfo, segment: SegmentConfig) -> dict[str, Any]:
    own = info.pixels_of(segment)
    features = [name for name in info.features if name not in _STRIP_WIDE]
    described = _strip_info(info, []) | {"pixels": len(own), "features": features}
    if info.width:
        y, x = np.divmod(np.array(info.cells)[own] if info.cells else own, info.width)
        x, y = x - x.min(), y - y.min()
        width, height = int(x.max()) + 1, int(y.max()) + 1
        cells = y * width + x
        plain = np.array_equal(cells, np.arange(width * height))
        described |= {"width": width, "height": height, "cells": [] if plain else cells.tolist()}
    return described


def _state(state: StripState, segment: SegmentConfig | None) -> dict[str, Any] | None:
    if state.error:
        return None
    parts = [segment.key] if segment else list(state.looks)
    described = {
        "looks": {key: state.looks[key].to_dict() for key in parts},
        "tunings": {key: state.tunings[key].to_dict() for key in parts if key in state.tunings},
        "texts": {key: state.texts[key] for key in parts if key in state.texts},
    }
    if segment:
        return described | {"tuning": None, "master": 100, "presets": [], "preset": None}
    return described | {
        "tuning": state.tuning.to_dict(),
        "master": state.master,
        "presets": state.presets,
        "preset": state.preset,
    }
