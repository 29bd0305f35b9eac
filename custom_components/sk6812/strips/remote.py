"""Strips on a node, reached over its API."""

import asyncio
import hmac
import json
import logging
import secrets
from base64 import b64decode
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from http import HTTPStatus
from ipaddress import ip_address
from itertools import count
from typing import Any

import aiohttp
from yarl import URL

from ..core.errors import Sk6812Error, UnreachableError
from ..core.interface.commands import Command, dump_command
from ..core.interface.notifier import Notifier
from ..core.interface.state import StripInfo, StripState
from ..core.interface.strip import Strip
from ..core.settings.values import quote
from .remote_data import NodeInfo, load_error, load_node, load_state, printable

_LOGGER = logging.getLogger(__name__)

API_VERSION = 1
MAX_RECEIVED_BYTES = 4 * 1024 * 1024
TIMEOUT_S = 10.0
HEARTBEAT_S = 4.5  # A node is pinged after this much silence, and given up after as much again.
FIRST_RETRY_S = 0.5
LAST_RETRY_S = 8.0

_GARBLED = (ValueError, TypeError, LookupError, RecursionError)


class TokenError(Sk6812Error):
    """A node refuses the token."""


class VersionError(Sk6812Error):
    """A node speaks another version of the API."""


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
        with suppress(*_GARBLED):
            if len(pixels := b64decode(reply["pixels"])) == 3 * self.info.pixels:
                return pixels
        raise UnreachableError("The node sent a preview of the wrong size. Update it.")

    def take(self, state: StripState) -> None:
        """Adopt a state, and tell the listeners if it is news."""
        if state != self._state:
            self._state = state
            _tell(self._changed)


class NodeClient(Notifier):
    """The connection to one node. Given `node_id`, it sends the token to no node with another.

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
        super().__init__()
        self.strips: dict[str, RemoteStrip] = {}
        self._session = session
        self._host = host.strip().strip("[]")
        self._port = port
        self._token = token.strip()
        self._node_id = node_id
        self._name = f"The node at {printable(self._host)}, port {port},"
        self._socket: aiohttp.ClientWebSocketResponse | None = None
        self._reader: asyncio.Task[str] | None = None
        self._numbers = count()
        self._replies: dict[int, asyncio.Future[dict[str, Any] | None]] = {}

    async def fetch(self) -> NodeInfo:
        """Ask who the node is. Raises UnreachableError, TokenError or VersionError."""
        async with self._talking():
            data = await self._get("/api/strips", self._authorization())
            if data["api"] != API_VERSION:
                raise VersionError(
                    f"The node speaks API version {quote(data['api'])}, and this integration "
                    f"version {API_VERSION}. Update the older of the two."
                )
            return load_node(data)[0]

    async def proves_identity(self, node_id: str) -> bool:
        """Say, without sending the token, whether the node at this IP address holds it."""
        nonce = secrets.token_hex(16)
        with suppress(Sk6812Error):
            async with self._talking():
                address = ip_address(self._host.partition("%")[0])
                claim = f"sk6812 {nonce} {node_id} {address} {self._port}"
                proof = hmac.digest(self._token.encode(), claim.encode(), "sha256").hex()
                answer = await self._get("/identity", nonce=nonce)
                return hmac.compare_digest(proof, answer["proof"])
        return False

    async def connect(self) -> None:
        """Connect and take the first snapshot. Raises as `fetch` does."""
        await self.close()
        async with self._talking():
            # DHCP may have given the address to another node, whose refusal says nothing of ours.
            if self._node_id:
                found = await self._get("/identity", nonce=secrets.token_hex(16))
                if found["id"] != self._node_id:
                    raise UnreachableError(f"{self._name} is another node. Check the address.")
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
            known = before.get(info.id)
            self.strips[info.id] = (
                known if known and known.info == info else RemoteStrip(self, info, state)
            )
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

    def _url(self, path: str) -> URL:
        return URL.build(scheme="http", host=self._host, port=self._port, path=path)

    def _authorization(self) -> dict[str, str]:
        if not (self._token.isascii() and self._token.isprintable()):
            raise TokenError("That is not a token. Run 'sk6812 token' on the node.")
        return {"Authorization": f"Bearer {self._token}"} if self._token else {}

    async def _get(self, path: str, headers: dict[str, str] | None = None, **query: str) -> Any:
        async with self._session.get(
            self._url(path), params=query, headers=headers, allow_redirects=False
        ) as response:
            if response.status == HTTPStatus.UNAUTHORIZED:
                raise TokenError(f"{self._name} refuses the token. Run 'sk6812 token' on it.")
            body = bytearray()
            async for chunk in response.content.iter_any():
                body += chunk
                if len(body) > MAX_RECEIVED_BYTES:
                    raise ValueError("too long")
        data = json.loads(body)
        if response.status != HTTPStatus.OK:
            raise UnreachableError(f"{self._name} says: {printable(data['error']['message'])}")
        return data

    @asynccontextmanager
    async def _talking(self, timeout_s: float | None = TIMEOUT_S) -> AsyncIterator[None]:
        """Turn failures into UnreachableError, less the cause: aiohttp's can hold the token."""
        try:
            async with asyncio.timeout(timeout_s):
                yield
        except (aiohttp.ClientError, OSError):
            raise UnreachableError(
                f"{self._name} does not answer. Check its power and network."
            ) from None
        except _GARBLED:
            raise UnreachableError(
                f"{self._name} does not answer as an sk6812 node does. Check the address."
            ) from None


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
