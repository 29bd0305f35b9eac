"""The flow that adds or changes an entry: a strip on this machine, or a node."""

from typing import Any, override

from homeassistant.config_entries import ConfigEntry, ConfigFlowResult, ConfigSubentryFlow
from homeassistant.core import callback

from .const import DOMAIN, SUBENTRY_SEGMENT
from .flows.node import NodeSteps
from .flows.segment import SegmentFlow
from .flows.strip import StripSteps
from .strips.node import is_node


class Sk6812ConfigFlow(StripSteps, NodeSteps, domain=DOMAIN):
    """Leads to the steps for the one kind of entry or the other."""

    @classmethod
    @callback
    @override
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        """Offer segments, except on a node, which has them in its file."""
        return {} if is_node(config_entry) else {SUBENTRY_SEGMENT: SegmentFlow}

    @override
    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask where the strip is."""
        return self.async_show_menu(step_id="user", menu_options=["strip", "node"])

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the form that made the entry."""
        if is_node(self._get_reconfigure_entry()):
            return await self.async_step_node()
        return await self.async_step_strip()
