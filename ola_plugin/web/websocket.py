"""One client's WebSocket: state pushed as it changes, and requests answered in order."""

import asyncio
from contextlib import suppress
from typing import Any

from aiohttp import WSMsgType, web

from sk6812.interface import plain_data
from sk6812.interface.state import StripState

from ..strips import RunningStrips
from .guard import subprotocols
from .messages import (
    MAX_MESSAGE_BYTES,
    PATIENCE_S,
    ApiError,
    carry_out,
    dump_node,
    dump_pixels,
    find_strip,
    parse,
)

SUBPROTOCOL = "sk6812"
READINGS_S = 2.0  # Current, energy and rates change without notice, so we look this often.
COALESCE_S = 0.05
HEARTBEAT_S = 20.0


class Session:
    """Tells a client how the node differs from what it last heard, so nothing queues."""

    def __init__(self, running: RunningStrips) -> None:
        self._running = running
        self._socket = web.WebSocketResponse(
            protocols=[SUBPROTOCOL],
            heartbeat=HEARTBEAT_S,
            max_msg_size=MAX_MESSAGE_BYTES + 1,  # aiohttp refuses a message of this very size.
            compress=False,
        )
        self._changed = asyncio.Event()
        self._turn = asyncio.Lock()
        self._told_layout: object = None
        self._told_states: dict[str, StripState] = {}

    async def serve(self, request: web.Request) -> web.WebSocketResponse:
        """Run until the client leaves or stops reading."""
        offered = subprotocols(request)
        # Checked first because aiohttp would log an offer it does not know, token and all.
        if offered and SUBPROTOCOL not in offered:
            raise ApiError("invalid", f"Offer the subprotocol {SUBPROTOCOL!r}, or none.")
        transport = request.transport
        try:
            await self._socket.prepare(request)
        except (web.HTTPBadRequest, ValueError):
            message = "This path needs a WebSocket handshake. For HTTP, use /api/strips."
            raise ApiError("invalid", message) from None
        unsubscribe = self._running.subscribe(self._changed.set)
        try:
            async with asyncio.TaskGroup() as tasks:
                pusher = tasks.create_task(self._push())
                await self._answer()
                pusher.cancel()
        except* (ConnectionError, TimeoutError):
            # A polite close would wait for ever on a client that does not read.
            if transport:
                transport.abort()
        finally:
            unsubscribe()
        return self._socket

    async def _push(self) -> None:
        while True:
            self._changed.clear()
            await self._catch_up()
            await asyncio.sleep(COALESCE_S)
            with suppress(TimeoutError):
                async with asyncio.timeout(READINGS_S):
                    await self._changed.wait()

    async def _catch_up(self) -> None:
        async with self._turn:
            strips = dict(self._running.strips)
            layout = (self._running.name, [strip.info for strip in strips.values()])
            if layout != self._told_layout:
                self._told_layout = layout
                self._told_states = {key: strip.state for key, strip in strips.items()}
                await self._send({"type": "strips", **dump_node(self._running)})
                return
            for key, strip in strips.items():
                if (state := strip.state) != self._told_states[key]:
                    self._told_states[key] = state
                    await self._send(
                        {"type": "state", "strip": key, "state": plain_data.dump(state)}
                    )

    async def _answer(self) -> None:
        await self._catch_up()
        async for message in self._socket:
            if message.type is WSMsgType.ERROR:
                return
            number = None
            try:
                request = parse(message.data)
                number = _number(request)
                reply = await self._carry_out(request)
            except ApiError as error:
                reply = error.dump()
            await self._send({"type": "reply", "id": number, **reply})
            await asyncio.sleep(0)  # A burst of requests must not hold the loop.

    async def _carry_out(self, request: dict[str, Any]) -> dict[str, Any]:
        kind = request.get("type")
        if kind not in ("command", "pixels"):
            raise ApiError("invalid", "type must be command or pixels.", "type")
        if kind == "pixels":
            return await dump_pixels(find_strip(self._running, request.get("strip")))
        await carry_out(self._running, request.get("strip"), request.get("command"))
        await self._catch_up()
        return {}

    async def _send(self, message: dict[str, Any]) -> None:
        async with asyncio.timeout(PATIENCE_S):
            await self._socket.send_json(message)


def _number(request: dict[str, Any]) -> int | None:
    number = request.get("id")
    if number is None or type(number) is int:
        return number
    raise ApiError("invalid", "id must be a whole number, which the reply repeats.", "id")
