"""The flow that adds or changes an entry: a strip on this machine, or a node."""

from typing import Any, override

from homeassistant.config_entries import ConfigEntry, ConfigFlowResult, ConfigSubentryFlow
from homeassistant.core import callback

from .const import DOMAIN, SUBENTRY_SEGMENT
from .core.errors import Sk6812Error
from .core.output import offers
from .flows.node import NodeSteps
from .flows.node_strips import NodeStripSteps
from .flows.subentry import SegmentFlow
from .flows.wired import WiredHome
from .strips.node import is_node
from .strips.node_api import ReadOnlyError


class Sk6812ConfigFlow(NodeStripSteps, NodeSteps, domain=DOMAIN):
    """Leads to the steps for the one kind of entry or the other."""

    @classmethod
    @callback
    @override
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        """Offer segments."""
        return {SUBENTRY_SEGMENT: SegmentFlow}

    @override
    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask where the strip is."""
        return self.async_show_menu(step_id="user", menu_options=["strip", "node"])

    async def async_step_strip(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Take the strip's form, or show it for a new strip on this machine."""
        if user_input is None:
            return await self._edit_wired(None)
        return await self._submit_strip(user_input)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the form that made the entry, or the menu of a node that can be changed."""
        entry = self._get_reconfigure_entry()
        if not is_node(entry):
            return await self._edit_wired(entry)
        try:
            await self._open_node(entry)
        except ReadOnlyError:
            return await self.async_step_node()
        except Sk6812Error as error:  # Another address or token may be the cure.
            return await self.async_step_node(refused=error)
        return await self.async_step_node_menu()

    async def _edit_wired(self, entry: ConfigEntry | None) -> ConfigFlowResult:
        outputs = [offer.output for offer in await self.hass.async_add_executor_job(offers)]
        return await self._edit_strip(WiredHome(self, entry, outputs))
