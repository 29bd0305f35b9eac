"""The flow behind "Add segment", and behind a local segment's own entry in the list."""

from typing import Any, override

from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigSubentryFlow, SubentryFlowResult

from ..core.errors import Sk6812Error
from ..core.settings.segment import SegmentConfig
from ..core.settings.strip import StripConfig
from ..markdown import escape
from ..strips.entry_data import async_config_of
from ..strips.node import is_node
from .node_segments import NodeSegmentSteps
from .refusals import refusal


class SegmentFlow(NodeSegmentSteps[SubentryFlowResult], ConfigSubentryFlow):
    """A local segment's id is its subentry's, so its light outlives a change of name or place."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Add a segment."""
        return await self._begin(None)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Change a segment."""
        return await self._begin(self._get_reconfigure_subentry().subentry_id)

    async def _begin(self, key: str | None) -> SubentryFlowResult:
        entry = self._get_entry()
        try:
            if not is_node(entry):
                return await self._edit_segment(await async_config_of(self.hass, entry), key)
            await self._open_node(entry)
        except Sk6812Error as error:
            errors, reason = refusal(self.hass, error, "strip")
            placeholders = {"reason": escape(reason)}
            return self.async_abort(reason=errors["base"], description_placeholders=placeholders)
        return await self.async_step_add_segment()

    @override
    async def _strip_now(self) -> StripConfig:
        # Another form may have changed a local strip meanwhile. A node checks that itself.
        entry = self._get_entry()
        return self._strip if is_node(entry) else await async_config_of(self.hass, entry)

    @override
    async def _save_segment(self, segment: SegmentConfig) -> SubentryFlowResult:
        entry = self._get_entry()
        if is_node(entry):
            return await super()._save_segment(segment)
        data = {key: value for key, value in segment.to_dict().items() if key != "id"}
        if self.source == SOURCE_RECONFIGURE:
            subentry = self._get_reconfigure_subentry()
            return self.async_update_and_abort(entry, subentry, title=segment.name, data=data)
        return self.async_create_entry(title=segment.name, data=data)
