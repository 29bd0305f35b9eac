"""SK6812 LED strips, wired to this machine or to a node on the network."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from . import card, devices, findings, scenes, services
from .const import DOMAIN, Sk6812ConfigEntry
from .strips import node, wired

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = (
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.EVENT,
    Platform.LIGHT,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register what all strips share."""
    services.async_setup_services(hass)
    findings.async_setup_findings(hass)
    devices.async_setup_areas(hass)
    scenes.async_setup_scenes(hass)
    await card.async_setup_card(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: Sk6812ConfigEntry) -> bool:
    """Open an entry's strips and offer their entities."""
    open_strips = node.async_open if node.is_node(entry) else wired.async_open
    with devices.placing_new_segments(hass, entry):
        entry.runtime_data = await open_strips(hass, entry)
        findings.async_follow(hass, entry)
        await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: Sk6812ConfigEntry) -> bool:
    """Withdraw the entities; the entry's unload callbacks then close its strips."""
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: Sk6812ConfigEntry) -> None:
    """Forget the saved state."""
    await wired.store_for(hass, entry).async_remove()
