"""Tells an entity what else the scene that sets it holds.

A scene sets its entities in any order, and skips those that already match. So an entity that
sets a whole strip must leave alone the parts that the same scene sets.
"""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any

from homeassistant.components.light.const import ATTR_TRANSITION
from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_SERVICE_DATA,
    ATTR_STATE,
    CONF_ENTITIES,
    EVENT_CALL_SERVICE,
    Platform,
)
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.helpers.entity_component import DATA_INSTANCES
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN

_CALLS: HassKey[deque[Event[Any]]] = HassKey(f"{DOMAIN}_scene_calls")


@callback
def async_setup_scenes(hass: HomeAssistant) -> None:
    """Remember the latest calls of scene actions: `scene.apply` leaves no other trace."""
    calls = hass.data[_CALLS] = deque(maxlen=16)

    @callback
    def is_scene(data: Mapping[str, Any]) -> bool:
        return bool(data[ATTR_DOMAIN] == Platform.SCENE)

    @callback
    def remember(event: Event[Any]) -> None:
        calls.appendleft(event)

    hass.bus.async_listen(EVENT_CALL_SERVICE, remember, is_scene)


@callback
def scene_setting(
    hass: HomeAssistant, context: Context | None, entity_id: str, value: float | str
) -> dict[str, str]:
    """Return the states of the scene that is giving an entity this value; none if no scene is."""
    # A script has one context for all its steps, so a scene of an earlier step shares it.
    spellings = (str(value), f"{value}".removesuffix(".0"))
    return next((one for one in _scenes(hass, context) if one.get(entity_id) in spellings), {})


@callback
def scene_transition(
    hass: HomeAssistant, context: Context | None, entity_id: str, value: float | str
) -> float | None:
    """Return the transition of the scene that is giving this value, which only lights are told."""
    if not scene_setting(hass, context, entity_id, value):
        return None
    seconds = _calls(hass, context)[0].data[ATTR_SERVICE_DATA].get(ATTR_TRANSITION)
    return None if seconds is None else max(float(seconds), 0)


def _calls(hass: HomeAssistant, context: Context | None) -> list[Event[Any]]:
    return [call for call in hass.data[_CALLS] if context and call.context.id == context.id]


def _scenes(hass: HomeAssistant, context: Context | None) -> Iterator[dict[str, str]]:
    calls = _calls(hass, context)
    for call in calls:
        if isinstance(entities := call.data[ATTR_SERVICE_DATA].get(CONF_ENTITIES), Mapping):
            yield {
                entity_id: str(given.get(ATTR_STATE) if isinstance(given, Mapping) else given)
                for entity_id, given in entities.items()
            }
    for scene in hass.data[DATA_INSTANCES][Platform.SCENE].entities if calls else ():
        state, config = hass.states.get(scene.entity_id), getattr(scene, "scene_config", None)
        if config and state and state.context.id == calls[0].context.id:
            yield {entity_id: wanted.state for entity_id, wanted in config.states.items()}
