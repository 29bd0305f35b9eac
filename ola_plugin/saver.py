"""Keeps the strips' saved state in step with them."""

import asyncio
import logging
from time import monotonic
from typing import Any

from sk6812.driver.pacing import Pacer

from .store import Store
from .strips import RunningStrips

_LOGGER = logging.getLogger(__name__)

# The energy count rises and fades end with no command given. Alone they are saved only this often.
_DRIFT_S = 900.0


def _without_drift(strips: dict[str, Any]) -> dict[str, Any]:
    return {key: {**saved, "energy_wh": 0, "running": {}} for key, saved in strips.items()}


class Saver:
    """Saves a switch at once, and other changes as often as an SD card bears."""

    def __init__(self, running: RunningStrips, store: Store) -> None:
        self._running = running
        self._store = store
        self._written = running.saved()
        self._switches = running.switches()
        self._drift_due = monotonic() + _DRIFT_S
        self._failing = False
        self._pacer = Pacer(running, self._save, lambda: running.switches() != self._switches)

    async def close(self) -> None:
        """Save once more, and stop."""
        self._drift_due = 0
        await self._pacer.close()

    async def _save(self) -> bool:
        strips, self._switches = self._running.saved(), self._running.switches()
        with_drift = monotonic() >= self._drift_due
        if strips == self._written or (
            not with_drift and _without_drift(strips) == _without_drift(self._written)
        ):
            return False
        self._drift_due = monotonic() + _DRIFT_S
        try:
            await asyncio.to_thread(self._store.save, strips)
        except OSError as error:
            if not self._failing:
                _LOGGER.warning(
                    "Cannot save the state in %s: %s. The lights carry on, and saving is retried.",
                    self._store.folder,
                    error.strerror,
                )
            self._failing = True
        else:
            self._written, self._failing = strips, False
        return True
