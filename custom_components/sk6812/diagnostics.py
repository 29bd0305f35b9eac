"""What a bug report needs to know about an entry."""

from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.const import CONF_HOST, CONF_TOKEN
from homeassistant.core import HomeAssistant

from .const import Sk6812ConfigEntry
from .core.interface.plain_data import dump


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: Sk6812ConfigEntry
) -> dict[str, Any]:
    """Return the settings, and a snapshot of each strip if the entry is loaded."""
    strips = getattr(entry, "runtime_data", {}).values()
    return {
        "settings": async_redact_data(entry.data, {CONF_HOST, CONF_TOKEN}),
        "segments": [dict(subentry.data) for subentry in entry.subentries.values()],
        "strips": [{"info": dump(strip.info), "state": dump(strip.state)} for strip in strips],
    }
