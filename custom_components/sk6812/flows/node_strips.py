"""The steps that add, change and remove the strips and segments of a node that allows it."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult

from ..core.errors import Sk6812Error
from ..core.settings.strip import StripConfig
from ..strips.node_file import NodeFile
from .fields import Values
from .node_segments import CHOICE, NodeSegmentSteps, choice_form, chosen
from .refusals import refusal
from .strip import StripSteps


@dataclass
class NodeHome:
    """One strip of a node's file, or with no `key` a new one."""

    flow: ConfigFlow
    file: NodeFile
    key: str | None
    hidden: Collection[str] = ()

    def __post_init__(self) -> None:
        self.outputs = self.file.outputs

    @property
    def settings(self) -> Values:
        """The strip's settings, with their defaults filled in."""
        return self.file.strips[self.key].to_dict() if self.key in self.file.strips else {}

    async def save_strip(self, config: StripConfig) -> ConfigFlowResult:
        """Have the node apply and save the settings."""
        await self.file.put_strip(config)
        return self.flow.async_abort(reason="saved_on_node")


class NodeStripSteps(NodeSegmentSteps[ConfigFlowResult], StripSteps):
    """A menu in front of the forms that a local strip has too."""

    async def async_step_node_menu(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Offer what can be done with this node's strips."""
        strips, segments = self._strip_names(), self._segment_names()
        possible = {
            "add_strip": True,
            "change_strip": strips,
            "add_segment": strips,
            "change_segment": segments,
            "remove": strips,
            "node": True,
        }
        options = [step for step, can in possible.items() if can]
        return self.async_show_menu(step_id="node_menu", menu_options=options)

    async def async_step_add_strip(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the form for a new strip."""
        return await self._edit_strip(NodeHome(self, self._file, None))

    async def async_step_change_strip(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask which strip, and show its form."""
        names = self._strip_names()
        if (key := chosen(names, user_input)) is None:
            return self.async_show_form(step_id="change_strip", data_schema=choice_form(names))
        return await self._edit_strip(NodeHome(self, self._file, key))

    async def async_step_change_segment(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask which segment, and show its form."""
        return await self._choose_segment("change_segment", self._segment_names(), user_input)

    async def async_step_remove(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask which strip or segment to remove, with none picked beforehand."""
        error = None
        if user_input:
            strip, _, segment = user_input[CHOICE].partition("/")
            try:
                await self._file.remove(strip, segment)
            except Sk6812Error as caught:
                error = caught
            else:
                return self.async_abort(reason="saved_on_node")
        errors, reason = refusal(self.hass, error, "strip")
        return self.async_show_form(
            step_id="remove",
            data_schema=choice_form(self._strip_names() | self._segment_names(), required=False),
            errors=errors,
            description_placeholders={"reason": reason},
        )
