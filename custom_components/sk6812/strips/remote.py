"""Strips on a node, reached over its WebSocket."""

import asyncio
import json
import logging
from base64 import b64decode
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any

import aiohttp

from ..core.errors import Sk6812Error, UnreachableError
from ..core.interface.commands import Command, dump_command
from ..core.interface.notifier import Notifier
from ..core.interface.state import StripInfo, StripState
from ..core.interface.strip import Strip
from .node_api import GARBLED, MAX_RECEIVED_BYTES, NodeApi, VersionError
from .remote_data import NodeInfo, load_error, load_node, load_state

_LOGGER = logging.getLogger(__name__)

HEARTBEAT_S = 4.5  # A node is pinged after this much silence, and given up after as much again.
FIRST_RETRY_S = 0.5
LAST_RETRY_S = 8.0


class RemoteStrip(Strip):
    """A strip that a node renders."""

    def __init__(self, client: "NodeClient", info: StripInfo, state: StripState) -> None:
        super().__init__(info)
        self._client = client
        self._state = state

    @property
    def state(self) -> StripState:
        """The state that the node last pushed."""
        return self._state

    async def send(self, command: Command) -> None:
        """Have the node carry out a command. It pushes the new state before it replies."""
        await self._client.ask("command", strip=self.info.id, command=dump_command(command))

    async def preview(self) -> bytes:
        """Ask the node what the LEDs show."""
        reply = await self._client.ask("pixels", strip=self.info.id)
        with suppress(*GARBLED):
            if len(pixels := b64decode(reply["pixels"])) == 3 * self.info.pixels:
                return pixels
        raise UnreachableError("The node sent a preview of the wrong size. Update it.")

    def take(self, state: StripState) -> None:
        """Adopt a state, and tell the listeners if it is news."""
        if state != self._state:
            self._state = state
            _tell(self._changed)


class NodeClient(NodeApi, Notifier):
    """The lasting connection to one node.

    Listeners hear when the strips, their `info` or the version change.
    """

    node: NodeInfo
    """Set by `connect`."""

    def __init__(
        self,
        session: aiohttp.ClientSession,
        host: str,
        port: int,
        token: str,
        node_id: str | None = None,
    ) -> None:
        super().__init__(session, host, port, token, node_id)
        self.strips: dict[str, RemoteStrip] = {}
        self._socket: aiohttp.ClientWebSocketResponse | None = None
        self._reader: asyncio.Task[str] | None = None
        self._numbers = count()
        self._replies: dict[int, asyncio.Future[dict[str, Any] | None]] = {}

    async def connect(self) -> None:
        """Connect and take the first snapshot. Raises as `fetch` does."""
        await self.close()
        async with self._talking():
            await self.fetch()  # A refused handshake would not say why.
            socket = self._socket = await self._session.ws_connect(
                self._url("/api/ws"),
                headers=self._authorization(),
                autoping=False,
                max_msg_size=MAX_RECEIVED_BYTES,
            )
            try:
                self._take_node(await _receive(socket))
            except BaseException:
                await self._hang_up()
                raise
        self._reader = asyncio.create_task(self._read(socket))

    async def run(self) -> None:
        """After `connect`, stay connected until cancelled. Raises TokenError."""
        try:
            while True:
                if self._reader:
                    _LOGGER.info("%s", await self._reader)
                await self._reconnect()
                _LOGGER.info("%s is back", self._name)
        finally:
            await self.close()

    async def close(self) -> None:
        """Disconnect. The node's lights stay as they are."""
        reader, self._reader = self._reader, None
        if reader:
            reader.cancel()
            await asyncio.wait([reader])
        await self._hang_up()

    async def ask(self, kind: str, **fields: object) -> dict[str, Any]:
        """Send a request and return the node's reply."""
        number = next(self._numbers)
        text = json.dumps({"type": kind, "id": number, **fields}, separators=(",", ":"))
        async with self._talking():
            if not self._socket:
                raise ConnectionResetError
            self._replies[number] = asyncio.get_running_loop().create_future()
            try:
                await self._socket.send_str(text)
                reply = await self._replies[number]
            finally:
                del self._replies[number]
            if reply is None:
                raise ConnectionResetError
            if "error" not in reply:
                return reply
            refusal = load_error(reply["error"])
        raise refusal

    async def _reconnect(self) -> None:
        pause_s = FIRST_RETRY_S
        while True:
            await asyncio.sleep(pause_s)
            try:
                await self.connect()
            except (UnreachableError, VersionError) as error:
                self._mark_lost(str(error))
                pause_s = min(2 * pause_s, LAST_RETRY_S)
            else:
                return

    async def _read(self, socket: aiohttp.ClientWebSocketResponse) -> str:
        """Take messages until the connection ends, and return why it did."""
        try:
            async with self._talking(timeout_s=None):
                while True:
                    self._take(await _receive(socket))
        except Sk6812Error as error:
            reason = str(error)
        self._mark_lost(reason)
        await self._hang_up()
        return reason

    def _take(self, message: Any) -> None:
        if message["type"] == "strips":
            self._take_node(message)
        elif message["type"] == "state":
            strip = self.strips[message["strip"]]
            strip.take(load_state(strip.info, message["state"]))
        elif message["type"] == "reply":
            waiting = self._replies.get(message["id"])
            if waiting and not waiting.done():
                waiting.set_result(message)

    def _take_node(self, data: Any) -> None:
        node, found = load_node(data)
        updated = bool(self.strips) and node.version != self.node.version
        self.node, self._node_id = node, node.id
        before = self.strips
        self.strips = {}
        for info, state in found:
            # An entity built for the old `info` must not be shown a state that fits the new.
            # No entity shows the patch, which a desk may change many times a minute.
            strip = before.get(info.id)
            if not strip or replace(strip.info, patch=info.patch) != info:
                strip = RemoteStrip(self, info, state)
            strip.info, self.strips[info.id] = info, strip
        for info, state in found:
            self.strips[info.id].take(state)
        for key, strip in before.items():
            if self.strips.get(key) is not strip:
                strip.take(replace(strip.state, error="The node's file has changed."))
        if updated or self.strips != before:
            for listener in tuple(self._listeners):
                _tell(listener)

    def _mark_lost(self, reason: str) -> None:
        for strip in self.strips.values():
            strip.take(replace(strip.state, error=reason))

    async def _hang_up(self) -> None:
        socket, self._socket = self._socket, None
        for waiting in self._replies.values():
            if not waiting.done():
                waiting.set_result(None)
        if socket:
            with suppress(TimeoutError):
                async with asyncio.timeout(1):  # A node that is gone never says goodbye.
                    await socket.close()


async def _receive(socket: aiohttp.ClientWebSocketResponse) -> Any:
    """Return the next message. aiohttp's own heartbeat would leave a timer running at the close."""
    while True:
        try:
            message = await socket.receive(HEARTBEAT_S)
        except TimeoutError:
            await socket.ping()
            message = await socket.receive(HEARTBEAT_S)
        if message.type is aiohttp.WSMsgType.TEXT:
            return message.json()
        if message.type is aiohttp.WSMsgType.PING:
            await socket.pong(message.data)
        elif message.type is not aiohttp.WSMsgType.PONG:
            raise ConnectionResetError


def _tell(listener: Callable[[], None]) -> None:
    try:
        listener()
    except Exception:
        _LOGGER.exception("A listener failed")  # The connection is not at fault, so it stays.
