"""Keeps what the strip's form gives as an entry for a strip on this machine."""

from collections.abc import Collection
from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry, ConfigEntryState, ConfigFlow, ConfigFlowResult

from ..const import DOMAIN
from ..core.errors import OutputError
from ..core.output import open_output, require
from ..core.settings.strip import StripConfig
from ..strips.entry_data import settings_of, to_data, wire_of
from ..strips.node import is_node
from .fields import Values

# olad's bindings need a protobuf that Home Assistant does not allow.
NODE_ONLY = ("ola", "ola_port")


@dataclass
class WiredHome:
    """An entry, or one that is about to be made."""

    flow: ConfigFlow
    entry: ConfigEntry | None
    outputs: list[str]
    hidden: Collection[str] = NODE_ONLY

    @property
    def settings(self) -> Values:
        """The entry's settings."""
        return settings_of(self.entry) if self.entry else {}

    async def save_strip(self, config: StripConfig) -> ConfigFlowResult:
        """Try the output, and then make or change the entry."""
        await self._try_output(config)
        flow, entry, data = self.flow, self.entry, to_data(config)
        if entry is None:
            return flow.async_create_entry(title=config.name, data=data)
        title = entry.title if config.name == entry.data.get("name") else config.name
        if entry.update_listeners:  # It is running, and takes the change itself.
            return flow.async_update_and_abort(entry, title=title, data=data)
        return flow.async_update_reload_and_abort(entry, title=title, data=data)

    async def _try_output(self, config: StripConfig) -> None:
        hass, entry = self.flow.hass, self.entry
        for other in hass.config_entries.async_entries(DOMAIN, include_ignore=False):
            if other is not entry and not is_node(other) and (used := config.clash(wire_of(other))):
                raise OutputError("in_use", f"{used} is in use by {other.title}. Choose another.")
        if entry and entry.state is ConfigEntryState.LOADED and config.contends(wire_of(entry)):
            await hass.async_add_executor_job(require, config)
        else:
            await hass.async_add_executor_job(lambda: open_output(config).close())
