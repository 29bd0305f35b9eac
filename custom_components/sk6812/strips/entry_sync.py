"""Keeps a local entry and its running strip in step, whether a person or a desk changes one."""

from collections.abc import Awaitable, Callable
from contextlib import suppress

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..core.driver.local import LocalStrip
from ..core.driver.pacing import Pacer
from ..core.errors import Sk6812Error
from ..devices import async_register_devices
from .entry_data import async_config_of, to_data


class EntrySync:
    """Made before the strip opens, so that it misses no change that comes meanwhile."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass = hass
        self._entry = entry
        self._strip: LocalStrip | None = None
        self._data, self._segments = dict(entry.data), self._segment_data()
        entry.async_on_unload(entry.add_update_listener(self._entry_changed))

    def follow(self, strip: LocalStrip) -> Callable[[], Awaitable[None]]:
        """Store what a desk sets on this strip, until the returned function is awaited."""
        self._strip, self._stored = strip, strip.config
        return Pacer(strip, lambda: self._store_settings(strip)).close

    def _segment_data(self) -> dict[str, object]:
        return {key: subentry.data for key, subentry in self._entry.subentries.items()}

    async def _entry_changed(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        # A reload blanks the strip for a moment, which a new title or address is not worth.
        if self._segment_data() != self._segments or not await self._take_data():
            hass.config_entries.async_schedule_reload(entry.entry_id)

    async def _take_data(self) -> bool:
        """Give the running strip the entry's data, and say whether it now has them."""
        strip, data = self._strip, dict(self._entry.data)
        if data == self._data:
            return True
        with suppress(Sk6812Error):  # The reload reports it.
            config = await async_config_of(self._hass, self._entry)
            if strip and await strip.reconfigure(config):
                self._data, self._stored = data, config
                self._name_devices(strip)
                return True
        return False

    async def _store_settings(self, strip: LocalStrip) -> bool:
        entry, before, config = self._entry, self._stored, strip.config
        # Data that the strip has not taken are a person's newer word.
        if config is before or entry.data != self._data:
            return False
        self._data, self._stored = to_data(config), config
        title = config.name if entry.title == before.name else entry.title
        self._name_devices(strip)
        return self._hass.config_entries.async_update_entry(entry, title=title, data=self._data)

    def _name_devices(self, strip: LocalStrip) -> None:
        # While segments come or go, the reload that follows sees to their devices.
        if self._segment_data() == self._segments:
            async_register_devices(self._hass, self._entry, {self._entry.entry_id: strip})
