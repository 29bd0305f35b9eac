"""Keeps a node's file and its running strips the same, whichever of them is changed."""

import asyncio
import logging
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path

from sk6812 import ConfigError, Sk6812Error, StripConfig
from sk6812.light.presets import Presets
from sk6812.settings.values import quote

from ..config import NodeConfig
from ..strips import RunningStrips
from .revisions import Change, Revision, StaleError
from .tables import Plain, checked_strips, merged

_LOGGER = logging.getLogger(__name__)


class Editor:
    """The file is the one source of truth: every change starts by reading it."""

    def __init__(self, file: Path, running: RunningStrips) -> None:
        self._file = file
        self._running = running
        self._filed: dict[str, StripConfig] = {}  # A running strip differs by what a desk has set.
        self._failing = False
        self.busy = asyncio.Lock()

    async def start(self, config: NodeConfig) -> None:
        """Run the strips of the file as it was first read."""
        await self._run(config.strip)

    async def reload(self) -> NodeConfig:
        """Run the file's strips, or raise Sk6812Error and keep the old ones."""
        async with self.busy:
            file = (await self._current()).file
            if not file.data:  # As an editor leaves it in mid-save, or on a full disk.
                raise Sk6812Error(f"{self._file} is empty. To run no strip, leave [web] in it.")
            await self._run(file.config.strip)
            return file.config

    async def read(self) -> Revision:
        """Return the file as it is now."""
        async with self.busy:
            return await self._current()

    async def replace(self, strips: object, revision: str) -> Revision:
        """Run and save these strips, or raise Sk6812Error and change nothing."""
        async with self.busy:
            old = await self._current()
            if revision != old.id:
                raise StaleError
            return await self._replace(
                old, await asyncio.to_thread(checked_strips, strips, old.strips)
            )

    def presets(self) -> dict[str, object]:
        """Return each strip's presets by its id, for a backup."""
        return {key: strip.dump_presets() for key, strip in self._running.strips.items()}

    async def restore(self, strips: object, presets: Mapping[str, object]) -> Revision:
        """As `replace`, whatever the file holds, and give the strips these presets."""
        async with self.busy:
            checked = await asyncio.to_thread(checked_strips, strips, [])
            await asyncio.to_thread(_check_presets, presets, checked)
            new = await self._replace(await self._current(), checked)
            for key, data in presets.items():
                await self._running.strips[key].load_presets(data)
            return new

    async def keep(self) -> bool:
        """Write what desks have set into the file, and say whether there was anything."""
        if not self._set_by_desks():
            return False
        async with self.busy:
            await self._keep()
        return True

    def _set_by_desks(self) -> dict[str, StripConfig]:
        configs = {key: strip.config for key, strip in self._running.strips.items()}
        return {key: now for key, now in configs.items() if now != self._filed.get(key, now)}

    async def _keep(self) -> None:
        if not (changed := self._set_by_desks()):
            return
        try:
            await asyncio.to_thread(_write_changes, self._file, self._filed, changed)
        except Sk6812Error as error:
            if not self._failing:
                _LOGGER.warning(
                    "What a desk has set lasts only until the next reload or restart: %s", error
                )
            self._failing = True
        else:
            self._filed |= changed
            self._failing = False

    async def _current(self) -> Revision:
        await self._keep()
        try:
            return await asyncio.to_thread(Revision, self._file)
        except ConfigError as error:  # The file's fault, and not that of whoever asks.
            raise Sk6812Error(str(error)) from None

    async def _run(self, strips: Sequence[StripConfig]) -> None:
        await self._running.apply(strips)
        self._filed = {strip.key: strip for strip in strips}

    async def _replace(self, old: Revision, strips: list[Plain]) -> Revision:
        before = list(self._filed.values())
        change = await asyncio.to_thread(Change, old, strips)
        try:
            await self._run(change.new.config.strip)
            try:
                await asyncio.to_thread(change.commit)
            except Sk6812Error:
                await self._run(before)
                raise
        finally:
            await asyncio.to_thread(change.close)
        _LOGGER.info("The strips in %s were set over the API", self._file)
        return change.new


def _check_presets(presets: Mapping[str, object], strips: Sequence[Plain]) -> None:
    for key, data in presets.items():
        if all(strip["id"] != key for strip in strips):
            raise ConfigError(f"there are presets for {quote(key)}, but no such strip.", "presets")
        Presets.load(data)


def _write_changes(
    file: Path, before: Mapping[str, StripConfig], after: Mapping[str, StripConfig]
) -> None:
    """Write only the settings that changed, since the file may hold edits that await a reload."""
    old = Revision(file)
    strips = [
        merged(table, now.to_dict(), before[now.key].to_dict(), after[now.key].to_dict())
        if now.key in after
        else table
        for table, now in zip(old.strips, old.config.strip, strict=True)
    ]
    with closing(Change(old, checked_strips(strips, old.strips))) as change:
        change.commit()
