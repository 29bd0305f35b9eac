"""An entry for a strip that is wired to this machine: opening the strip, and closing it."""

import logging
from functools import partial
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryError, ConfigEntryNotReady, HomeAssistantError
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey

from .. import findings
from ..const import DOMAIN
from ..core.driver.local import LocalStrip
from ..core.driver.saver import Saver
from ..core.errors import ConfigError, OutputError
from ..core.interface.strip import Strip
from ..core.output import check
from ..core.settings.strip import StripConfig
from ..devices import async_register_devices
from ..errors import translated
from ..wording import in_labels
from .entry_data import async_config_of
from .entry_sync import EntrySync

_LOGGER = logging.getLogger(__name__)

STARTED: HassKey[set[str]] = HassKey(f"{DOMAIN}_started")
"""The entries that have run since Home Assistant started. To them, a reload is no power-on."""


def store_for(hass: HomeAssistant, entry: ConfigEntry) -> Store[dict[str, Any]]:
    """Return the store that keeps a strip's state between runs."""
    return Store(hass, 1, f"{DOMAIN}.{entry.entry_id}", atomic_writes=True)


async def async_open(hass: HomeAssistant, entry: ConfigEntry) -> dict[str, Strip]:
    """Start the strip, and arrange for it to be saved and closed."""
    sync, store = EntrySync(hass, entry), store_for(hass, entry)
    started = hass.data.setdefault(STARTED, set())
    try:
        config = await async_config_of(hass, entry)
        strip = await _restore(hass, config, store, resume=entry.entry_id in started)
    except ConfigError as error:
        reason = in_labels(hass, error)
        raise translated(ConfigEntryError, "invalid_settings", reason=reason) from error
    except OutputError as error:
        found = await hass.async_add_executor_job(check, config)
        findings.async_report(hass, entry, {entry.entry_id: (config.name, found)})
        reason = in_labels(hass, error)
        raise translated(ConfigEntryNotReady, "output_failed", reason=reason) from error
    started.add(entry.entry_id)

    async def save() -> bool:
        await store.async_save(strip.saved())
        return True  # Store logs a failure itself, and does not tell.

    steps = [sync.follow(strip), strip.close, Saver(strip, lambda: [strip], save).close]

    async def close(_: object = None) -> None:
        while steps:
            await steps.pop(0)()

    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, close))
    entry.async_on_unload(close)
    strips: dict[str, Strip] = {entry.entry_id: strip}
    async_register_devices(hass, entry, strips)
    return strips


async def _restore(
    hass: HomeAssistant, config: StripConfig, store: Store[dict[str, Any]], *, resume: bool
) -> LocalStrip:
    # The strip's key is its entry's id.
    start = partial(
        LocalStrip.open, config, identity=config.key, node_name=hass.config.location_name
    )
    try:
        saved = await store.async_load()
    except (HomeAssistantError, KeyError, TypeError, NotImplementedError) as error:
        damage: Exception = error  # Store trusts the shape of any file that is valid JSON.
    else:
        try:
            return await start(saved, resume=resume)
        except ConfigError as error:
            damage = error
    _LOGGER.warning("The saved state of %s is damaged, so it starts anew: %r", config.name, damage)
    return await start()
