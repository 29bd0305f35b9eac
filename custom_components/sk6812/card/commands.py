"""The card's WebSocket commands. They only read: the card changes a light through actions."""

from functools import partial
from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.const import (
    ERR_HOME_ASSISTANT_ERROR,
    ERR_INVALID_FORMAT,
    ERR_NOT_FOUND,
)
from homeassistant.components.websocket_api.decorators import async_response, websocket_command
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.typing import VolDictType
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..core.errors import ConfigError, Sk6812Error
from ..core.light.sampler import Sampler, palette_colors
from .pixels import PixelStream
from .stream import Stream
from .strip import StripStream

_SAMPLER: HassKey[Sampler] = HassKey(f"{DOMAIN}_sampler")


@callback
def async_register_commands(hass: HomeAssistant) -> None:
    """Register the commands."""
    hass.data[_SAMPLER] = Sampler()
    for command in (_acknowledge, _sample, _palettes):
        async_register_command(hass, command)
    for name, kind in (("pixels", PixelStream), ("strip", StripStream)):
        schema: VolDictType = {
            probatio.Required("type"): f"{DOMAIN}/subscribe_{name}",
            probatio.Required("entity_id"): cv.entity_id,
        }
        async_register_command(hass, websocket_command(schema)(partial(_subscribe, kind)))


@callback
def _subscribe(
    kind: type[Stream], hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]
) -> None:
    entity_id = msg["entity_id"]
    if not connection.user.permissions.check_entity(entity_id, POLICY_READ):
        raise Unauthorized(entity_id=entity_id, permission=POLICY_READ)
    entity = er.async_get(hass).async_get(entity_id)
    if not entity or (entity.platform, entity.domain) != (DOMAIN, Platform.LIGHT):
        message = f"{entity_id} is not an SK6812 light. Choose a strip or one of its segments."
        connection.send_error(msg["id"], ERR_NOT_FOUND, message)
        return
    connection.send_result(msg["id"])
    connection.subscriptions[msg["id"]] = kind(hass, connection, msg["id"], entity_id)


@websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/acknowledge_pixels",
        probatio.Required("subscription"): cv.positive_int,
    }
)
@callback
def _acknowledge(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    # One that crosses the end of its subscription is no error.
    if isinstance(stream := connection.subscriptions.get(msg["subscription"]), PixelStream):
        stream.acknowledge()
    connection.send_result(msg["id"])


@websocket_command(
    {probatio.Required("type"): f"{DOMAIN}/sample", probatio.Required("request"): dict}
)
@async_response
async def _sample(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    try:
        connection.send_result(msg["id"], await hass.data[_SAMPLER].film(msg["request"]))
    except Sk6812Error as error:
        code = ERR_INVALID_FORMAT if isinstance(error, ConfigError) else ERR_HOME_ASSISTANT_ERROR
        connection.send_error(msg["id"], code, str(error))


@websocket_command({probatio.Required("type"): f"{DOMAIN}/palettes"})
@callback
def _palettes(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    connection.send_result(msg["id"], palette_colors())
