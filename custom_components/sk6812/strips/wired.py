"""An entry for a strip that is wired to this machine: its settings, saved state and lifetime."""

import logging
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryError, ConfigEntryNotReady, HomeAssistantError
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey

from .. import findings
from ..const import DOMAIN
from ..core.driver.local import LocalStrip
from ..core.errors import ConfigError, OutputError
from ..core.interface.strip import Strip
from ..core.output import check
from ..core.settings.strip import StripConfig
from ..devices import async_register_devices
from ..errors import translated

_LOGGER = logging.getLogger(__name__)

STARTED: HassKey[set[str]] = HassKey(f"{DOMAIN}_started")
"""The entries that have run since Home Assistant started. To them, a reload is no power-on."""

SAVE_INTERVAL = timedelta(seconds=10)


def segments_of(entry: ConfigEntry) -> dict[str, Mapping[str, Any]]:
    """Return the settings of an entry's segments, by id."""
    return {key: subentry.data for key, subentry in entry.subentries.items()}


def strip_config(
    entry: ConfigEntry,
    *,
    data: Mapping[str, Any] | None = None,
    segments: Mapping[str, Mapping[str, Any]] | None = None,
) -> StripConfig:
    """Return an entry's settings, or what they would be with other data or segments."""
    tables = [{**table, "id": key} for key, table in (segments or segments_of(entry)).items()]
    tables.sort(key=lambda table: table["start"])
    return StripConfig.from_dict({**(data or entry.data), "id": entry.entry_id, "segment": tables})


def store_for(hass: HomeAssistant, entry: ConfigEntry) -> Store[dict[str, Any]]:
    """Return the store that keeps a strip's state between runs."""
    return Store(hass, 1, f"{DOMAIN}.{entry.entry_id}", atomic_writes=True)


async def async_open(hass: HomeAssistant, entry: ConfigEntry) -> dict[str, Strip]:
    """Start the strip, and arrange for it to be saved and closed."""
    try:
        config = strip_config(entry)
    except ConfigError as error:
        raise translated(ConfigEntryError, "invalid_settings", reason=error) from error

    async def reload_if_changed(hass: HomeAssistant, entry: ConfigEntry) -> None:
        # A reload blanks the strip for a moment, which a new title is not worth.
        if strip_config(entry) != config:
            hass.config_entries.async_schedule_reload(entry.entry_id)

    entry.async_on_unload(entry.add_update_listener(reload_if_changed))
    store = store_for(hass, entry)
    started = hass.data.setdefault(STARTED, set())
    try:
        strip = await _restore(config, store, resume=entry.entry_id in started)
    except OutputError as error:
        found = await hass.async_add_executor_job(check, config)
        findings.async_report(hass, entry, {entry.entry_id: (config.name, found)})
        raise translated(ConfigEntryNotReady, "output_failed", reason=error) from error
    started.add(entry.entry_id)
    _keep(hass, entry, strip, store)
    strips: dict[str, Strip] = {entry.entry_id: strip}
    async_register_devices(hass, entry, strips)
    return strips


async def _restore(
    config: StripConfig, store: Store[dict[str, Any]], *, resume: bool
) -> LocalStrip:
    try:
        saved = await store.async_load()
    except (HomeAssistantError, KeyError, TypeError, NotImplementedError) as error:
        damage: Exception = error  # Store trusts the shape of any file that is valid JSON.
    else:
        try:
            return await LocalStrip.open(config, saved, resume=resume)
        except ConfigError as error:
            damage = error
    _LOGGER.warning("The saved state of %s is damaged, so it starts anew: %r", config.name, damage)
    return await LocalStrip.open(config)


@callback
def _keep(
    hass: HomeAssistant, entry: ConfigEntry, strip: LocalStrip, store: Store[dict[str, Any]]
) -> None:
    """Save the strip's state as it runs, and close it on unload or when Home Assistant stops."""
    written = None

    async def save_if_changed(_: object) -> None:
        nonlocal written
        saved = strip.saved()
        # Energy grows all the time. It is news when its sensor's last digit, a watt-hour, moves.
        news = saved | {"energy_wh": round(saved["energy_wh"])}
        if news != written:
            written = news
            await store.async_save(saved)

    async def close(_: object = None) -> None:
        if not subscriptions:
            return
        while subscriptions:
            subscriptions.pop()()
        await strip.close()
        await store.async_save(strip.saved())

    subscriptions = [
        async_track_time_interval(hass, save_if_changed, SAVE_INTERVAL),
        hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, close),
    ]
    entry.async_on_unload(close)
