"""The steps that pair a node, by discovery or by hand, and keep its address and token right."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
from ipaddress import ip_address
from itertools import compress
from typing import Any, override

import probatio
from homeassistant.config_entries import (
    SOURCE_IGNORE,
    SOURCE_REAUTH,
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
)
from homeassistant.const import CONF_HOST, CONF_PORT, CONF_TOKEN
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.selector import TextSelector, TextSelectorType
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo
from yarl import URL

from ..core.errors import ConfigError, Sk6812Error, UnreachableError
from ..core.settings.values import Text
from ..markdown import escape
from ..strips.node import client_for
from ..strips.node_api import TokenError, VersionError
from .refusals import refusal

DEFAULT_PORT = 6812
MAX_ADDRESSES = 8  # Of one announcement; each may take seconds to try.
_ADDRESS = {
    probatio.Required(CONF_HOST): str,
    probatio.Required(CONF_PORT, default=DEFAULT_PORT): cv.port,
}
_SECRET = TextSelector({"type": TextSelectorType.PASSWORD})
NODE_FORM = probatio.Schema({**_ADDRESS, probatio.Optional(CONF_TOKEN): _SECRET})
TOKEN_FORM = probatio.Schema({probatio.Required(CONF_TOKEN): _SECRET})


def read_address(typed: str) -> dict[str, Any]:
    """Return the host, and the port if there is one, in a name, host:port or a pasted URL."""
    text = typed.strip()
    with suppress(ValueError):
        return {CONF_HOST: str(ip_address(text.strip("[]")))}
    with suppress(ValueError):
        url = URL(text if "://" in text else f"//{text}")
        if url.host:
            port = {CONF_PORT: url.explicit_port} if url.explicit_port else {}
            return {CONF_HOST: url.host, **port}
    return {CONF_HOST: text}


class NodeSteps(ConfigFlow):
    """Every way in ends in `_pair`, which tries the address and token before it saves them."""

    _known: Mapping[str, Any] = {}
    _name = ""

    async def async_step_node(
        self, user_input: dict[str, Any] | None = None, refused: Sk6812Error | None = None
    ) -> ConfigFlowResult:
        """Ask for the address and token. On an existing entry, no token keeps the old one."""
        if self.source == SOURCE_RECONFIGURE:
            self._known = self._get_reconfigure_entry().data
        return await self._pair("node", NODE_FORM, user_input, refused)

    @override
    async def async_step_zeroconf(self, discovery_info: ZeroconfServiceInfo) -> ConfigFlowResult:
        """Offer a new node, or follow a known one that has moved."""
        try:
            node_id, self._name = (
                Text(256).parse(discovery_info.properties.get(key)) for key in ("id", "name")
            )
        except ConfigError:
            return self.async_abort(reason="not_a_node")
        port = discovery_info.port or DEFAULT_PORT
        hosts = dict.fromkeys([discovery_info.ip_address, *discovery_info.ip_addresses])
        places = [{CONF_HOST: str(host), CONF_PORT: port} for host in hosts][:MAX_ADDRESSES]
        entry = await self.async_set_unique_id(node_id)
        if entry and (moved := await self._moved_to(entry, node_id, places)):
            return self.async_update_reload_and_abort(
                entry, data=moved, reason="already_configured"
            )
        self._abort_if_unique_id_configured()
        # A node may announce addresses, such as a VPN's, that cannot be reached from here.
        answers = await asyncio.gather(
            *(self._answers({**place, CONF_TOKEN: ""}, node_id) for place in places)
        )
        self._known = next(compress(places, answers), places[0])
        self.context["title_placeholders"] = {"name": self._name}
        return await self.async_step_pair()

    async def async_step_pair(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the token of a discovered node."""
        return await self._pair("pair", TOKEN_FORM, user_input)

    async def async_step_reauth(self, entry_data: Mapping[str, Any]) -> ConfigFlowResult:
        """Begin anew with a node that refuses the token."""
        self._known, self._name = entry_data, self._get_reauth_entry().title
        return await self.async_step_reauth_confirm()

    async def async_step_reauth_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the new token."""
        return await self._pair("reauth_confirm", TOKEN_FORM, user_input)

    async def _moved_to(
        self, entry: ConfigEntry, node_id: str, places: list[dict[str, Any]]
    ) -> dict[str, Any] | None:
        """Anyone can announce: the old address must be silent, and the new one know the token."""
        if entry.source == SOURCE_IGNORE or entry.disabled_by:
            return None
        offers = [{**entry.data, **place} for place in places]
        # The entry's own connection may be dead and not know it yet, so it is no witness.
        if entry.data in offers or await self._answers(entry.data, node_id):
            return None
        for data in offers:
            if await client_for(self.hass, data, node_id).proves_identity(node_id):
                return data
        return None

    async def _answers(self, data: Mapping[str, Any], node_id: str) -> bool:
        client = client_for(self.hass, data, node_id)
        try:
            with suppress(TokenError, VersionError):
                await client.connect()
        except UnreachableError:
            return False
        await client.close()
        return True

    async def _pair(
        self,
        step_id: str,
        form: probatio.Schema,
        typed: dict[str, Any] | None,
        refused: Sk6812Error | None = None,
    ) -> ConfigFlowResult:
        data = {CONF_TOKEN: "", **self._known}
        if typed is not None:
            data |= {**typed, CONF_TOKEN: typed.get(CONF_TOKEN, "").strip() or data[CONF_TOKEN]}
            data |= read_address(data[CONF_HOST])
            try:
                node = await client_for(self.hass, data, None).fetch()
            except (TokenError, VersionError, UnreachableError) as error:
                refused = error
            else:
                return await self._save_node(node.id, node.name, data)
        del data[CONF_TOKEN]
        errors, reason = refusal(self.hass, refused, step_id)
        return self.async_show_form(
            step_id=step_id,
            # A token that was typed stays in its field; a stored one never leaves the server.
            data_schema=self.add_suggested_values_to_schema(form, typed or data),
            errors=errors,
            description_placeholders={
                "node": escape(self._name),
                "host": escape(data.get(CONF_HOST, "")),
                "reason": reason,
            },
        )

    async def _save_node(self, node_id: str, name: str, data: dict[str, Any]) -> ConfigFlowResult:
        await self.async_set_unique_id(node_id, raise_on_progress=False)
        if self.source not in (SOURCE_REAUTH, SOURCE_RECONFIGURE):
            self._abort_if_unique_id_configured()
            return self.async_create_entry(title=name, data=data)
        self._abort_if_unique_id_mismatch(reason="wrong_node")
        entry = self.hass.config_entries.async_get_known_entry(self.context["entry_id"])
        return self.async_update_reload_and_abort(entry, data=data)
