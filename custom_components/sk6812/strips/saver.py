"""Keeps a local strip's state on disk."""

from math import inf
from time import monotonic
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from ..core.driver.local import LocalStrip
from ..core.driver.pacing import Pacer

_ENERGY_S = 900.0  # The energy count rises all the time, and alone is saved only this often.


def store_for(hass: HomeAssistant, entry: ConfigEntry) -> Store[dict[str, Any]]:
    """Return the store that keeps a strip's state between runs."""
    return Store(hass, 1, f"{DOMAIN}.{entry.entry_id}", atomic_writes=True)


def _lasting(saved: dict[str, Any]) -> dict[str, Any]:
    """Return the part of a state in which a change is worth a write."""
    return saved | {"energy_wh": None, "running": None}


class Saver:
    """Saves a switch at once, and other changes as often as an SD card bears."""

    def __init__(self, strip: LocalStrip, store: Store[dict[str, Any]]) -> None:
        self._strip = strip
        self._store = store
        self._written = _lasting(strip.saved())
        self._switched = self._switches()
        self._energy_due = monotonic() + _ENERGY_S
        self._pacer = Pacer(strip, self._save, lambda: self._switches() != self._switched)

    async def close(self) -> None:
        """Save once more, and stop."""
        self._energy_due = -inf
        await self._pacer.close()

    def _switches(self) -> object:
        state = self._strip.state
        return [look.on for look in state.looks.values()], state.live_allowed

    async def _save(self) -> bool:
        saved, self._switched = self._strip.saved(), self._switches()
        news = _lasting(saved)
        if news == self._written and monotonic() < self._energy_due:
            return False
        self._written, self._energy_due = news, monotonic() + _ENERGY_S
        await self._store.async_save(saved)
        return True
