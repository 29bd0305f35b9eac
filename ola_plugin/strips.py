"""The strips that a node is running, and how they follow its file."""

import asyncio
import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AsyncExitStack, contextmanager
from typing import Any

from sk6812 import Sk6812Error, StripConfig
from sk6812.driver.local import LocalStrip
from sk6812.interface.notifier import Notifier
from sk6812.output import require

from .blackout import note_in_use
from .olad import OladClient, require_bindings

_LOGGER = logging.getLogger(__name__)


async def _cancel(task: asyncio.Task[None]) -> None:
    task.cancel()
    await asyncio.wait([task])


class UnusableError(Sk6812Error):
    """A strip with good settings cannot be opened on this machine."""


class RunningStrips(Notifier):
    """A node's strips by id. Listeners hear when a strip's state or the set of strips changes."""

    def __init__(self, node_id: str, name: str, saved: Mapping[str, Any] | None = None) -> None:
        super().__init__()
        self.id = node_id
        self.name = name
        self.editable = False
        """Whether the node's file lets the API change the strips."""
        self.strips: dict[str, LocalStrip] = {}
        self.steady = asyncio.Lock()
        """Held while strips are replaced, when a command to one would be lost with it."""
        self._saved = dict(saved or {})
        self._closers: dict[LocalStrip, AsyncExitStack] = {}

    def saved(self) -> dict[str, Any]:
        """Return what to store. A strip that has left the file keeps its entry."""
        return self._saved | {key: strip.saved() for key, strip in self.strips.items()}

    def rename(self, name: str) -> None:
        """Give the node another name."""
        self.name = name
        for strip in self.strips.values():
            strip.driver.node_name = name

    async def apply(self, configs: Sequence[StripConfig]) -> None:
        """Run just these strips, or raise UnusableError and keep the old ones.

        A strip runs on through a change of name or DMX settings. For any other it is stopped,
        but only once all else has worked.
        """
        async with self.steady:
            await self._apply(configs)
            await asyncio.to_thread(note_in_use, configs)

    async def close(self) -> None:
        """Darken and release every strip."""
        await self._close(list(self._closers))

    async def _apply(self, configs: Sequence[StripConfig]) -> None:
        before = {strip: strip.config for strip in self.strips.values()}
        for config in configs:
            if config not in before.values():
                await asyncio.to_thread(_vet, config)
        kept = {c.key: self.strips[c.key] for c in configs if await self._carries_on(c)}
        outgoing = [strip for key, strip in self.strips.items() if key not in kept]
        incoming = [config for config in configs if config.key not in kept]
        # These have to wait until the outgoing strips let go of their pins and DMA channels.
        waiting = [c for c in incoming if any(c.contends(s.config) for s in outgoing)]
        opened: dict[str, LocalStrip] = {}
        try:
            for config in incoming:
                if config not in waiting:
                    opened[config.key] = await self._open(config)
            await self._close(outgoing)
            for config in waiting:
                opened[config.key] = await self._open(config)
        except Sk6812Error:
            await self._close(opened.values())
            await self._reopen(strip for strip in outgoing if strip not in self._closers)
            for strip in kept.values():
                await strip.reconfigure(before[strip])
            raise
        else:
            self.strips = {config.key: (kept | opened)[config.key] for config in configs}
        finally:
            self._changed()

    async def _carries_on(self, config: StripConfig) -> bool:
        """Give a running strip these settings, if it can take them without going dark."""
        strip = self.strips.get(config.key)
        if not strip or _ola_port(config) != _ola_port(strip.config):
            return False
        return strip.config == config or await strip.reconfigure(config)

    async def _open(self, config: StripConfig) -> LocalStrip:
        old = self.strips.get(config.key)
        with _naming(config):
            strip = await LocalStrip.open(
                config,
                old.saved() if old else self._saved.get(config.key),
                resume=old is not None,
                identity=f"{self.id}/{config.key}",
                node_name=self.name,
            )
        closer = self._closers[strip] = AsyncExitStack()
        closer.push_async_callback(strip.close)
        closer.callback(strip.subscribe(self._changed))
        if _ola_port(config) and config.dmx and strip.driver.dmx:
            client = OladClient(config.dmx, strip.driver.dmx)
            closer.push_async_callback(_cancel, asyncio.create_task(client.run()))
        return strip

    async def _close(self, strips: Iterable[LocalStrip]) -> None:
        self._saved = self.saved()
        await asyncio.gather(*(self._closers.pop(strip).aclose() for strip in strips))

    async def _reopen(self, strips: Iterable[LocalStrip]) -> None:
        for strip in strips:
            try:
                self.strips[strip.info.id] = await self._open(strip.config)
            except Sk6812Error as error:
                del self.strips[strip.info.id]
                _LOGGER.error("%s", error)


def _ola_port(config: StripConfig) -> int | None:
    return config.dmx.ola_port if config.dmx and "ola" in config.dmx.protocols else None


def _vet(config: StripConfig) -> None:
    """Refuse what is known to fail, without opening the output."""
    with _naming(config):
        require(config)
        if _ola_port(config):
            require_bindings()


@contextmanager
def _naming(config: StripConfig) -> Iterator[None]:
    try:
        yield
    except Sk6812Error as error:
        raise UnusableError(f"strip {config.name!r}: {error}") from error
