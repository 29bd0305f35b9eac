"""The flow behind "Add segment", and behind a local segment's own entry in the list."""

from typing import Any, override

from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigSubentryFlow, SubentryFlowResult

from ..core.errors import ConfigError
from ..core.settings.segment import SegmentConfig
from ..markdown import escape
from ..strips.entry_data import async_config_of
from ..strips.node import is_node
from .node_segments import NodeSegmentSteps


class SegmentFlow(NodeSegmentSteps[SubentryFlowResult], ConfigSubentryFlow):
    """A local segment's id is its subentry's, so its light outlives a change of name or place."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Add a segment."""
        if is_node(self._get_entry()):
            await self._open_node(self._get_entry())
            return await self.async_step_add_segment()
        return await self._edit_local(None)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Change a segment."""
        return await self._edit_local(self._get_reconfigure_subentry().subentry_id)

    async def _edit_local(self, key: str | None) -> SubentryFlowResult:
        try:
            strip = await async_config_of(self.hass, self._get_entry())
        except ConfigError as error:
            placeholders = {"reason": escape(str(error))}
            return self.async_abort(reason="invalid", description_placeholders=placeholders)
        return await self._edit_segment(strip, key)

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
