"""An entry for a node: the strips of `sk6812 run` on another machine."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_HOST, CONF_PORT, CONF_TOKEN
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryAuthFailed, ConfigEntryNotReady
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from yarl import URL

from ..core.errors import UnreachableError
from ..core.interface.strip import Strip
from ..devices import async_register_devices
from ..errors import translated
from .node_api import TokenError, VersionError
from .remote import NodeClient


def is_node(entry: ConfigEntry) -> bool:
    """Say whether an entry stands for a node, and not for a strip on this machine."""
    return CONF_HOST in entry.data


def client_for(hass: HomeAssistant, data: Mapping[str, Any], node_id: str | None) -> NodeClient:
    """Return a client for the address and token in an entry's data."""
    session = async_get_clientsession(hass)
    return NodeClient(session, data[CONF_HOST], data[CONF_PORT], data[CONF_TOKEN], node_id)


async def async_open(hass: HomeAssistant, entry: ConfigEntry) -> dict[str, Strip]:
    """Connect to the node, and stay connected until the entry unloads."""
    client = client_for(hass, entry.data, entry.unique_id)
    entry.async_on_unload(client.close)
    try:
        await client.connect()
    except TokenError as error:
        raise translated(ConfigEntryAuthFailed, "invalid_auth") from error
    except VersionError as error:
        raise translated(ConfigEntryNotReady, "unsupported_version", reason=error) from error
    except UnreachableError as error:
        raise translated(ConfigEntryNotReady, "cannot_connect", reason=error) from error

    async def stay_connected() -> None:
        try:
            await client.run()
        except TokenError:
            entry.async_start_reauth(hass)

    # These change only with the node's file or an update, and a reload does not touch the LEDs.
    entry.async_on_unload(
        client.subscribe(lambda: hass.config_entries.async_schedule_reload(entry.entry_id))
    )
    strips: dict[str, Strip] = {
        f"{client.node.id}/{key}": strip for key, strip in client.strips.items()
    }
    page = URL.build(scheme="http", host=entry.data[CONF_HOST], port=entry.data[CONF_PORT])
    async_register_devices(hass, entry, strips, version=client.node.version, page=page)
    entry.async_create_background_task(hass, stay_connected(), f"sk6812 node {entry.title}")
    return strips
