"""`sk6812 run`: the node from start to stop."""

import asyncio
import gc
import logging
import os
import secrets
import signal
import socket
from contextlib import AsyncExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Self

from sk6812 import Sk6812Error
from sk6812.driver.pacing import Pacer
from sk6812.driver.saver import Saver

from .config import NodeConfig
from .editing.editor import Editor
from .file import read_config
from .store import Store
from .strips import RunningStrips
from .terminal import title
from .web import WebServer

_LOGGER = logging.getLogger(__name__)


class Node:
    """A file's strips, with their saved state and web server. Use it with `async with`."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self.config = read_config(file)
        self._store = Store(file, self.config)
        self._web: WebServer | None = None
        self.url: str | None = None
        self._open = AsyncExitStack()
        self.running = RunningStrips(
            self._secret("id", self.config), _name(self.config), self._store.load()
        )
        self._editor = Editor(file, self.running)

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            stack.push_async_callback(self.running.close)
            await self._editor.start(self.config)
            stack.push_async_callback(Pacer(self.running, self._editor.keep).close)
            saver = Saver(self.running, lambda: self.running.strips.values(), self._save)
            stack.push_async_callback(saver.close)
            stack.push_async_callback(self._stop_web)
            await self._start_web(self.config)
            self._open = stack.pop_all()
        self._report()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._open.aclose()

    async def reload(self) -> None:
        """Follow the file as it is now; if it cannot be used, say so and change nothing."""
        try:
            config = await self._editor.reload()
        except Sk6812Error as error:
            _LOGGER.error("Not reloaded, so the strips run as before: %s", error)
            return
        if config.node.state_dir != self.config.node.state_dir:
            _LOGGER.warning("A new state_dir takes effect at the next start.")
        if (config.web, config.node.name) != (self.config.web, self.config.node.name):
            await self._stop_web()
            try:
                await self._start_web(config)
            except Sk6812Error as error:
                _LOGGER.error("The web server stays as it was: %s", error)
                config = replace(config, web=replace(config.web, listen=self.config.web.listen))
                with suppress(Sk6812Error):
                    await self._start_web(config)
        self.config = config
        _LOGGER.info("Reloaded %s", self._file)
        self._report()

    async def _save(self) -> bool:
        return await asyncio.to_thread(self._store.save, self.running.saved())

    def _secret(self, name: str, config: NodeConfig) -> str:
        """Return the stored id or token. A node that asks for no token can do without."""
        try:
            return self._store.secret(name)
        except Sk6812Error:
            if config.web.address and (config.web.edit or not config.web.address.private):
                raise
            return secrets.token_hex(16)

    async def _start_web(self, config: NodeConfig) -> None:
        self.running.rename(_name(config))
        self.running.editable = config.web.edit
        if not (address := config.web.address):
            return
        token = await asyncio.to_thread(self._secret, "token", config)
        web = WebServer(self.running, address.host, address.port, token, self._editor)
        try:
            await web.start()
        except OSError as error:
            problem = (
                f"cannot listen on port {address.port} of {address.host}: "
                f"{os.strerror(error.errno or 0)}. Set another address as listen under [web]."
            )
            # A second node on one machine should not fail over a page that nobody asked for.
            if config.web.listen:
                raise Sk6812Error(problem) from None
            _LOGGER.warning("Running without the web page: %s", problem)
        else:
            self._web, self.url = web, address.url
            _LOGGER.info("The page is at %s", address.url)

    async def _stop_web(self) -> None:
        web, self._web, self.url = self._web, None, None
        if web:
            async with self._editor.busy:  # Closing would cut an edit short.
                await web.close()

    def _report(self) -> None:
        if not self.running.strips:
            page = "on the page" if self.running.editable else "to the file, and reload"
            _LOGGER.warning("There is no strip yet. Add one %s.", page)
        for strip in self.running.strips.values():
            _LOGGER.info("Driving %s", title(strip.config))
            for finding in strip.driver.findings:
                level = logging.INFO if finding.severity == "note" else logging.WARNING
                _LOGGER.log(level, "%s: %s", strip.info.name, finding.message)


def _name(config: NodeConfig) -> str:
    return config.node.name or socket.gethostname().partition(".")[0]


async def run(node: Node) -> None:
    """Run a node until SIGTERM or SIGINT, reloading on SIGHUP."""
    signals: asyncio.Queue[int] = asyncio.Queue()
    for number in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, signals.put_nowait, number)
    async with node:
        # A full garbage collection stops the output threads; this leaves it little to walk.
        gc.freeze()
        _LOGGER.info("Ready")
        while await signals.get() == signal.SIGHUP:
            await node.reload()
