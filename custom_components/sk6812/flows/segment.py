"""The flow that adds or changes a segment of a strip on this machine."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigSubentry, ConfigSubentryFlow, SubentryFlowResult

from ..core.errors import ConfigError
from ..core.settings.strip import SegmentConfig
from ..strips.wired import segments_of, strip_config
from . import forms


class SegmentFlow(ConfigSubentryFlow):
    """A segment's id is its subentry's, so its light outlives any change of name or place."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Add a segment, offering the pixels after the last one."""
        config = strip_config(self._get_entry())
        start = max((segment.stop for segment in config.segment), default=0) % config.pixels
        return self._step(
            "user", None, user_input, {"start": start, "pixels": config.pixels - start}
        )

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        """Change a segment."""
        subentry = self._get_reconfigure_subentry()
        return self._step("reconfigure", subentry, user_input, subentry.data)

    def _step(
        self,
        step_id: str,
        subentry: ConfigSubentry | None,
        typed: dict[str, Any] | None,
        offered: Mapping[str, Any],
    ) -> SubentryFlowResult:
        entry = self._get_entry()
        errors, reason = {}, ""
        if typed is not None:
            try:
                data = SegmentConfig.from_dict(typed).to_dict()
                key = subentry.subentry_id if subentry else "new"
                strip_config(entry, segments=segments_of(entry) | {key: data})
            except ConfigError as error:
                field = error.key if error.key in forms.SEGMENT else "base"
                errors, reason = {field: "invalid"}, str(error)
            else:
                if subentry:
                    return self.async_update_and_abort(
                        entry, subentry, title=data["name"], data=data
                    )
                return self.async_create_entry(title=data["name"], data=data)
        return self.async_show_form(
            step_id=step_id,
            data_schema=forms.segment_form(typed or offered),
            errors=errors,
            description_placeholders={"reason": reason, "last": str(entry.data["pixels"] - 1)},
        )
