"""Saves the strips' state soon after it changes, and seldom enough to spare an SD card."""

import asyncio
import logging
from contextlib import suppress
from time import monotonic
from typing import Any

from .store import Store
from .strips import RunningStrips

_LOGGER = logging.getLogger(__name__)

_SOONEST_S = 1.0
# Changes that keep coming, as from a progress bar, get a few prompt writes and then one a minute.
_FREE_WRITES = 10
_WRITE_S = 60.0
_ENERGY_S = 900.0  # The energy count rises all the time, and alone is saved only this often.


def _without_energy(strips: dict[str, Any]) -> dict[str, Any]:
    return {key: {**saved, "energy_wh": 0} for key, saved in strips.items()}


class Saver:
    """Keeps a store in step with the strips."""

    def __init__(self, running: RunningStrips, store: Store) -> None:
        self._running = running
        self._store = store
        self._written = running.saved()
        self._written_at = self._paid_at = monotonic()
        self._failing = False
        self._changed = asyncio.Event()
        self._closing = asyncio.Event()
        self._unsubscribe = running.subscribe(self._changed.set)
        self._task = asyncio.create_task(self._run())

    async def close(self) -> None:
        """Save once more, and stop."""
        self._unsubscribe()
        self._closing.set()
        self._changed.set()
        await self._task
        await self._save(with_energy=True)

    async def _run(self) -> None:
        while not self._closing.is_set():
            await _wait(self._changed, _WRITE_S)
            owed_s = self._paid_at - monotonic() - _FREE_WRITES * _WRITE_S
            await _wait(self._closing, max(owed_s, _SOONEST_S))
            self._changed.clear()
            await self._save(with_energy=monotonic() >= self._written_at + _ENERGY_S)

    async def _save(self, *, with_energy: bool) -> None:
        """Write the state if it differs from the file's."""
        strips = self._running.saved()
        if strips == self._written or (
            not with_energy and _without_energy(strips) == _without_energy(self._written)
        ):
            return
        self._paid_at = max(self._paid_at, monotonic()) + _WRITE_S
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
            self._written, self._written_at, self._failing = strips, monotonic(), False


async def _wait(event: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
