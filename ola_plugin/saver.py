"""Saves the strips' state soon after it changes, and seldom enough to spare an SD card."""

import asyncio
import logging
from contextlib import suppress
from typing import Any

from .rig import Rig
from .store import Store

_LOGGER = logging.getLogger(__name__)

_SOONEST_S = 1.0
_LATEST_S = 60.0
_ENERGY_S = 900.0  # The energy count rises all the time, and alone is saved only this often.


def _without_energy(strips: dict[str, Any]) -> dict[str, Any]:
    return {key: {**saved, "energy_wh": 0} for key, saved in strips.items()}


class Saver:
    """Keeps a store in step with a rig."""

    def __init__(self, rig: Rig, store: Store) -> None:
        self._rig = rig
        self._store = store
        self._written = rig.saved()
        self._failing = False
        self._changed = asyncio.Event()
        self._closing = asyncio.Event()
        self._unsubscribe = rig.subscribe(self._changed.set)
        self._task = asyncio.create_task(self._run())

    async def close(self) -> None:
        """Save once more, and stop."""
        self._unsubscribe()
        self._closing.set()
        self._changed.set()
        await self._task
        await self._save(with_energy=True)

    async def _run(self) -> None:
        delay_s = _SOONEST_S
        while not self._closing.is_set():
            if not await _wait(self._changed, delay_s):
                delay_s = _SOONEST_S
                if not await _wait(self._changed, _LATEST_S if self._failing else _ENERGY_S):
                    await self._save(with_energy=True)
                    continue
            await _wait(self._closing, delay_s)
            self._changed.clear()
            # Changes that keep coming, as from a progress bar, are saved ever less often.
            if await self._save(with_energy=False):
                delay_s = min(delay_s * 2, _LATEST_S)

    async def _save(self, *, with_energy: bool) -> bool:
        """Write the state if it differs from the file's, and say whether it did differ."""
        strips = self._rig.saved()
        if strips == self._written or (
            not with_energy and _without_energy(strips) == _without_energy(self._written)
        ):
            return False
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


async def _wait(event: asyncio.Event, seconds: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
    return event.is_set()
