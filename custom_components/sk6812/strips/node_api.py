"""A node's HTTP API: who the node is, and the strips in its file."""

import asyncio
import hmac
import json
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from http import HTTPStatus
from ipaddress import ip_address
from typing import Any

import aiohttp
from yarl import URL

from ..core.errors import ConfigError, Sk6812Error, UnreachableError
from ..core.settings.values import quote
from .remote_data import NodeInfo, load_node, printable

API_VERSION = 1
MAX_RECEIVED_BYTES = 16 * 1024 * 1024
TIMEOUT_S = 10.0
APPLY_TIMEOUT_S = 60.0  # The node reopens outputs and writes its file before it answers.

GARBLED = (ValueError, TypeError, LookupError, RecursionError)


class TokenError(Sk6812Error):
    """A node refuses the token."""


class VersionError(Sk6812Error):
    """A node speaks another version of the API."""


class ReadOnlyError(Sk6812Error):
    """A node does not let its strips be changed."""


class StaleError(Sk6812Error):
    """A node's strips have changed since they were read."""


class _SettingsError(ConfigError):
    """A node refuses settings. Any other ConfigError here comes of an answer that is garbled."""


_REFUSALS = {"needs_token": TokenError, "read_only": ReadOnlyError, "stale": StaleError}


class NodeApi:
    """One node's address and token. Given `node_id`, it sends the token to no other node."""

    def __init__(
        self,
        session: aiohttp.ClientSession,
        host: str,
        port: int,
        token: str,
        node_id: str | None = None,
    ) -> None:
        super().__init__()
        self._session = session
        self._host = host.strip().strip("[]")
        self._port = port
        self._token = token.strip()
        self._node_id = node_id
        self._name = f"The node at {printable(self._host)}, port {port},"

    async def fetch(self) -> NodeInfo:
        """Ask who the node is. Raises UnreachableError, TokenError or VersionError."""
        async with self._talking():
            # DHCP may have given the address to another node, whose refusal says nothing of ours.
            if self._node_id:
                found = await self._request("GET", "/identity", nonce=secrets.token_hex(16))
                if found["id"] != self._node_id:
                    raise UnreachableError(f"{self._name} is another node. Check the address.")
            data = await self._request("GET", "/api/strips", self._authorization())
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
                answer = await self._request("GET", "/identity", nonce=nonce)
                return hmac.compare_digest(proof, answer["proof"])
        return False

    async def outputs(self) -> list[str]:
        """List the outputs of the node's board, the likeliest first."""
        async with self._talking():
            data = await self._request("GET", "/api/settings", self._authorization())
            return [printable(offer["output"]) for offer in data["outputs"]] or ["virtual"]

    async def config(self) -> tuple[str, list[dict[str, Any]]]:
        """Return the revision of the node's file, and the tables of its strips."""
        async with self._talking():
            data = await self._request("GET", "/api/config", self._authorization())
            return data["revision"], [dict(table) for table in data["strip"]]

    async def put_config(self, revision: str, strips: list[dict[str, Any]]) -> None:
        """Have the node run these strips, and save them in its file."""
        sent = {"revision": revision, "strip": strips}
        async with self._talking(APPLY_TIMEOUT_S):
            await self._request("PUT", "/api/config", self._authorization(), sent)

    def _url(self, path: str) -> URL:
        return URL.build(scheme="http", host=self._host, port=self._port, path=path)

    def _authorization(self) -> dict[str, str]:
        if not (self._token.isascii() and self._token.isprintable()):
            raise TokenError("That is not a token. Run 'sk6812 token' on the node.")
        return {"Authorization": f"Bearer {self._token}"} if self._token else {}

    async def _request(
        self,
        method: str,
        path: str,
        headers: dict[str, str] | None = None,
        sent: object = None,
        **query: str,
    ) -> Any:
        async with self._session.request(
            method, self._url(path), params=query, headers=headers, json=sent, allow_redirects=False
        ) as response:
            if response.status == HTTPStatus.UNAUTHORIZED:
                raise TokenError(f"{self._name} refuses the token. Run 'sk6812 token' on it.")
            body = bytearray()
            async for chunk in response.content.iter_any():
                body += chunk
                if len(body) > MAX_RECEIVED_BYTES:
                    raise ValueError("too long")
        data = json.loads(body)
        if response.status == HTTPStatus.OK:
            return data
        error = data["error"]
        message = printable(error["message"])
        if sent is None:
            raise UnreachableError(f"{self._name} says: {message}")
        if error["code"] in _REFUSALS:
            raise _REFUSALS[error["code"]](message)
        raise _SettingsError(message, error["key"] and printable(error["key"]))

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
        except _SettingsError:
            raise
        except GARBLED:
            raise UnreachableError(
                f"{self._name} does not answer as an sk6812 node does. Check the address."
            ) from None
