"""The strips that a node is running, and how they follow its file."""

import asyncio
import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AsyncExitStack, contextmanager
from typing import Any

from sk6812 import DmxConfig, Sk6812Error, StripConfig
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

    def switches(self) -> dict[str, object]:
        """Return the part of the state that a power cut must not turn back."""
        states = {key: strip.state for key, strip in self.strips.items()}
        return {
            key: ({part: look.on for part, look in state.looks.items()}, state.live_allowed)
            for key, state in states.items()
        }

    async def apply(self, configs: Sequence[StripConfig]) -> None:
        """Run just these strips, or raise UnusableError and keep the old ones.

        Unchanged strips are not touched. A changed one is stopped only once all else has worked.
        """
        async with self.steady:
            await self._apply(configs)
            await asyncio.to_thread(note_in_use, configs)

    async def close(self) -> None:
        """Darken and release every strip."""
        await self._close(list(self._closers))

    async def _apply(self, configs: Sequence[StripConfig]) -> None:
        kept = [strip for strip in self.strips.values() if strip.config in configs]
        outgoing = [strip for strip in self.strips.values() if strip not in kept]
        incoming = [config for config in configs if config not in [s.config for s in kept]]
        # These have to wait until the outgoing strips let go of their pins and DMA channels.
        waiting = [c for c in incoming if any(c.contends(s.config) for s in outgoing)]
        opened: list[LocalStrip] = []
        try:
            for config in incoming:
                await asyncio.to_thread(_vet, config)
                if config not in waiting:
                    opened.append(await self._open(config))
            await self._close(outgoing)
            for config in waiting:
                opened.append(await self._open(config))  # noqa: PERF401 - Needed if one fails.
        except Sk6812Error:
            await self._close(opened)
            await self._reopen(strip for strip in outgoing if strip not in self._closers)
            raise
        else:
            running = {strip.info.id: strip for strip in kept + opened}
            self.strips = {config.key: running[config.key] for config in configs}
        finally:
            self._changed()

    async def _open(self, config: StripConfig) -> LocalStrip:
        old = self.strips.get(config.key)
        saved = old.saved() if old else self._saved.get(config.key)
        with _naming(config):
            strip = await LocalStrip.open(config, saved, resume=old is not None)
        closer = self._closers[strip] = AsyncExitStack()
        closer.push_async_callback(strip.close)
        closer.callback(strip.subscribe(self._changed))
        if (ola := _ola(config)) and strip.driver.dmx:
            client = OladClient(ola, strip.driver.dmx)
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


def _ola(config: StripConfig) -> DmxConfig | None:
    return config.dmx if config.dmx and "ola" in config.dmx.protocols else None


def _vet(config: StripConfig) -> None:
    """Refuse what is known to fail, without opening the output."""
    with _naming(config):
        require(config)
        if _ola(config):
            require_bindings()


@contextmanager
def _naming(config: StripConfig) -> Iterator[None]:
    try:
        yield
    except Sk6812Error as error:
        raise UnusableError(f"strip {config.name!r}: {error}") from error
