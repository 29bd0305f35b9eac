"""A local strip's settings, as its entry and the entry's subentries hold them."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..core.settings.port import parse_port
from ..core.settings.strip import StripConfig
from ..core.settings.wire import WireConfig


def settings_of(entry: ConfigEntry) -> dict[str, Any]:
    """Return an entry's settings as a node's file would have them, unchecked."""
    tables = [{**subentry.data, "id": key} for key, subentry in entry.subentries.items()]
    tables.sort(key=lambda table: [table.get(key, 0) for key in ("start", "y", "x")])
    return {**entry.data, "id": entry.entry_id, "segment": tables}


async def async_config_of(hass: HomeAssistant, entry: ConfigEntry) -> StripConfig:
    """Return an entry's settings, or raise ConfigError. A large map takes a while to check."""
    return await hass.async_add_executor_job(StripConfig.from_dict, settings_of(entry))


def wire_of(entry: ConfigEntry) -> WireConfig:
    """Return the settings that say which hardware an entry uses, even if its others are bad."""
    data: Mapping[str, Any] = entry.data
    keys = ("output", "power_pin", "power_active_low")
    lanes = len(parse_port(data["output"]).gpios) or 1
    return WireConfig(pixels=lanes, **{key: data[key] for key in keys if key in data})


def to_data(config: StripConfig) -> dict[str, Any]:
    """Return the part of a strip's settings that is its entry's data."""
    return {key: value for key, value in config.to_dict().items() if key not in ("id", "segment")}
