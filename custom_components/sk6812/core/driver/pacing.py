"""Writes soon after a change, and seldom enough to spare an SD card."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from time import monotonic

from ..interface.notifier import Notifier

_SOONEST_S = 1.0
# Changes that keep coming, as from a progress bar, get a few prompt writes and then one a minute.
_FREE_WRITES = 10
_WRITE_S = 60.0


class Pacer:
    """Calls `write` after a source has changed, once a minute besides, and at its close.

    `write` says whether it had anything to write. While `is_urgent` holds, it waits for no turn.
    """

    def __init__(
        self,
        source: Notifier,
        write: Callable[[], Awaitable[bool]],
        is_urgent: Callable[[], bool] = lambda: False,
    ) -> None:
        self._write = write
        self._is_urgent = is_urgent
        self._changed = asyncio.Event()
        self._closing = asyncio.Event()
        self._unsubscribe = source.subscribe(self._changed.set)
        self._task = asyncio.create_task(self._run())

    async def close(self) -> None:
        """Write once more, and stop."""
        self._unsubscribe()
        self._closing.set()
        self._changed.set()
        await self._task
        await self._write()

    async def _run(self) -> None:
        turn = monotonic() - _FREE_WRITES * _WRITE_S
        idle_s = _WRITE_S
        while True:
            await _wait(self._changed, idle_s)
            await _wait(self._closing, _SOONEST_S)
            if self._closing.is_set():
                return
            self._changed.clear()
            now, idle_s = monotonic(), _WRITE_S
            if now < turn and not self._is_urgent():
                idle_s = turn - now - _SOONEST_S
            elif await self._write():
                # Quiet minutes are saved up, but urgent writes run up no debt.
                turn = min(max(turn, now - _FREE_WRITES * _WRITE_S), now) + _WRITE_S


async def _wait(event: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
