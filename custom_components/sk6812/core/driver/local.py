"""A strip on this machine, for a host with an event loop."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, Self

from ..interface.commands import Command, Paint, SavePreset
from ..interface.state import StripState
from ..interface.strip import Strip
from ..settings.strip import StripConfig
from .driver import Driver


class LocalStrip(Strip):
    """A Driver behind the Strip interface."""

    def __init__(self, driver: Driver) -> None:
        super().__init__(driver.info)
        self.driver = driver
        self.config = driver.config

    @classmethod
    async def open(
        cls,
        config: StripConfig,
        saved: Mapping[str, Any] | None = None,
        *,
        resume: bool = False,
        identity: str | None = None,
        node_name: str | None = None,
    ) -> Self:
        """Start driving a strip; the arguments and errors are Driver's."""
        relay = _Relay(asyncio.get_running_loop())
        opening = asyncio.ensure_future(
            asyncio.to_thread(
                Driver,
                config,
                saved,
                resume=resume,
                on_change=relay.call,
                identity=identity,
                node_name=node_name,
            )
        )
        try:
            strip = cls(await asyncio.shield(opening))
        except asyncio.CancelledError:
            # The thread cannot be stopped, and nobody else would release its output.
            with suppress(Exception):
                await asyncio.to_thread((await opening).close)
            raise
        relay.target = strip._follow
        return strip

    async def close(self) -> None:
        """Darken the strip and release its output."""
        await asyncio.to_thread(self.driver.close)

    @property
    def state(self) -> StripState:
        """The strip as it is now."""
        return self.driver.state

    async def send(self, command: Command) -> None:
        """Carry out a command."""
        if isinstance(command, Paint | SavePreset):  # Thousands of colours take milliseconds.
            await asyncio.to_thread(self.driver.send, command)
        else:
            self.driver.send(command)
        # Lets the listeners run, so that whoever awaited this finds their entities up to date.
        await asyncio.sleep(0)

    async def preview(self) -> bytes:
        """Return what the LEDs show."""
        return self.driver.preview()

    def saved(self) -> dict[str, Any]:
        """Return what to store for the strip to come back as it is."""
        return self.driver.saved()

    def dump_presets(self) -> list[dict[str, Any]]:
        """Return the presets as data fit for JSON."""
        return self.driver.dump_presets()

    async def load_presets(self, data: object) -> None:
        """Replace the presets, or raise ConfigError."""
        await asyncio.to_thread(self.driver.load_presets, data)

    async def reconfigure(self, config: StripConfig) -> bool:
        """Take another name or other DMX settings in place; False if more than that differs."""
        taken = await asyncio.to_thread(self.driver.reconfigure, config)
        self._follow()
        return taken

    def _follow(self) -> None:
        self.config, self.info = self.driver.config, self.driver.info  # A desk may change them.
        self._changed()


class _Relay:
    """Carries calls from any thread to the event loop, merging those that pile up."""

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self._loop = loop
        self._pending = False
        self.target: Callable[[], None] = lambda: None

    def call(self) -> None:
        if not self._pending:
            self._pending = True
            with suppress(RuntimeError):  # The loop has closed.
                self._loop.call_soon_threadsafe(self._deliver)

    def _deliver(self) -> None:
        self._pending = False
        self.target()
