"""Keeps a node's file and its running strips the same, whichever of them is changed."""

import asyncio
import logging
from pathlib import Path

from sk6812 import ConfigError, Sk6812Error

from ..config import NodeConfig
from ..strips import RunningStrips
from .revisions import Change, Revision, StaleError
from .tables import checked_strips

_LOGGER = logging.getLogger(__name__)


class Editor:
    """The file is the one source of truth: every change starts by reading it."""

    def __init__(self, file: Path, running: RunningStrips) -> None:
        self._file = file
        self._running = running
        self.busy = asyncio.Lock()

    async def reload(self) -> NodeConfig:
        """Run the file's strips, or raise Sk6812Error and keep the old ones."""
        async with self.busy:
            config = (await self._read()).config
            await self._running.apply(config.strip)
            return config

    async def read(self) -> Revision:
        """Return the file as it is now."""
        async with self.busy:
            return await self._read()

    async def replace(self, strips: object, revision: str | None) -> Revision:
        """Run and save these strips, or raise Sk6812Error and change nothing.

        Without a `revision`, it does not matter what the file held.
        """
        async with self.busy:
            old = await self._read()
            if revision not in (None, old.id):
                raise StaleError
            checked = await asyncio.to_thread(checked_strips, strips, old.strips)
            change = await asyncio.to_thread(Change, old, checked)
            try:
                await self._carry_out(change)
            finally:
                await asyncio.to_thread(change.close)
        _LOGGER.info("The strips in %s were set over the API", self._file)
        return change.new

    async def _carry_out(self, change: Change) -> None:
        before = [strip.config for strip in self._running.strips.values()]
        await self._running.apply(change.new.config.strip)
        try:
            await asyncio.to_thread(change.commit)
        except Sk6812Error:
            await self._running.apply(before)
            raise

    async def _read(self) -> Revision:
        try:
            return await asyncio.to_thread(Revision, self._file)
        except ConfigError as error:  # The file's fault, and not that of whoever asks.
            raise Sk6812Error(str(error)) from None
