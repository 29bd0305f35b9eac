"""The steps that choose among a node's strips and segments, and change its segments."""

from typing import Any, TypeVar, override

import probatio
from homeassistant.config_entries import ConfigEntry
from homeassistant.data_entry_flow import FlowResult
from homeassistant.helpers import selector

from ..core.settings.segment import SegmentConfig
from ..strips.node import client_for
from ..strips.node_file import NodeFile
from .fields import marker
from .segment import SegmentSteps

_Result = TypeVar("_Result", bound=FlowResult[Any, Any])

CHOICE = "choice"


def choice_form(names: dict[str, str], *, required: bool = True) -> probatio.Schema:
    """Return a form that picks one of these keys by its name. A required one starts picked."""
    options = [selector.SelectOptionDict(value=key, label=name) for key, name in names.items()]
    return probatio.Schema(
        {marker(CHOICE, required=required): selector.SelectSelector({"options": options})}
    )


class NodeSegmentSteps(SegmentSteps[_Result]):
    """A node's segments stand in its file, and are no subentries."""

    _file: NodeFile

    async def _open_node(self, entry: ConfigEntry) -> None:
        """Fetch the node's strips, or raise the reason why they cannot be changed."""
        self._file = NodeFile(client_for(self.hass, entry.data, entry.unique_id))
        await self._file.open()

    def _strip_names(self) -> dict[str, str]:
        return {key: strip.name for key, strip in self._file.strips.items()}

    def _segment_names(self) -> dict[str, str]:
        return {
            f"{key}/{segment.key}": f"{strip.name}: {segment.name}"
            for key, strip in self._file.strips.items()
            for segment in strip.segment
        }

    async def async_step_add_segment(self, user_input: dict[str, Any] | None = None) -> _Result:
        """Ask which strip gets the segment."""
        if not self._file.strips:
            return self.async_abort(reason="no_strip")
        return await self._choose_segment("add_segment", self._strip_names(), user_input)

    async def _choose_segment(
        self, step_id: str, names: dict[str, str], typed: dict[str, Any] | None
    ) -> _Result:
        if (choice := chosen(names, typed)) is None:
            return self.async_show_form(step_id=step_id, data_schema=choice_form(names))
        strip, _, segment = choice.partition("/")
        return await self._edit_segment(self._file.strips[strip], segment)

    @override
    async def _save_segment(self, segment: SegmentConfig) -> _Result:
        await self._file.put_segment(self._strip.key, segment)
        return self.async_abort(reason="saved_on_node")


def chosen(names: dict[str, str], typed: dict[str, Any] | None) -> str | None:
    """Return what was chosen, or the only thing that there is to choose."""
    if typed:
        return str(typed[CHOICE])
    return next(iter(names)) if len(names) == 1 else None
