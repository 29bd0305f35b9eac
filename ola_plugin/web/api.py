"""The API's HTTP routes."""

import asyncio
import hmac
import re

from aiohttp import hdrs, web

from ..profiles import profile
from ..strips import RunningStrips
from .messages import (
    PATIENCE_S,
    ApiError,
    carry_out,
    dump_node,
    dump_pixels,
    dump_strip,
    explaining,
    find_strip,
    parse,
)
from .websocket import Session


def api_routes(running: RunningStrips) -> list[web.RouteDef]:
    """Return the routes that the token guards."""

    async def strips(_request: web.Request) -> web.Response:
        return web.json_response(dump_node(running))

    async def strip(request: web.Request) -> web.Response:
        return web.json_response(dump_strip(find_strip(running, request.match_info["id"])))

    async def command(request: web.Request) -> web.Response:
        data = parse(await read_body(request))
        return web.json_response(
            dump_strip(await carry_out(running, request.match_info["id"], data))
        )

    async def pixels(request: web.Request) -> web.Response:
        return web.json_response(await dump_pixels(find_strip(running, request.match_info["id"])))

    async def export(request: web.Request) -> web.Response:
        config = find_strip(running, request.match_info["id"]).config
        with explaining():
            file = await asyncio.to_thread(profile, config, request.match_info["format"])
        headers = {hdrs.CONTENT_DISPOSITION: f'attachment; filename="{file.name}"'}
        return web.Response(body=file.data, content_type=file.media_type, headers=headers)

    async def websocket(request: web.Request) -> web.WebSocketResponse:
        return await Session(running).serve(request)

    return [
        web.get("/api/strips", strips),
        web.get("/api/strips/{id}", strip),
        web.post("/api/strips/{id}", command),
        web.get("/api/strips/{id}/pixels", pixels),
        web.get("/api/strips/{id}/export/{format}", export),
        web.get("/api/ws", websocket, allow_head=False),
    ]


def identity_route(running: RunningStrips, token: str) -> web.RouteDef:
    """Return the route by which a client checks a node before it sends the token there."""

    async def identity(request: web.Request) -> web.Response:
        nonce = request.query.get("nonce", "")
        if not re.fullmatch(r"[0-9a-f]{32,64}", nonce):
            raise ApiError("invalid", "nonce must be 32 to 64 random hex digits, in lower case.")
        # With our own address in it, the proof is of no use to a machine that relays it.
        address, port, *_ = request.get_extra_info("sockname", ("", 0))
        claim = f"sk6812 {nonce} {running.id} {address.partition('%')[0]} {port}"
        proof = hmac.digest(token.encode(), claim.encode(), "sha256").hex()
        return web.json_response({"id": running.id, "proof": proof})

    return web.get("/identity", identity)


async def read_body(request: web.Request) -> bytes:
    """Return a request's body, if it is small enough and comes in time."""
    too_large = ApiError(
        "too_large", f"The body is over {request.client_max_size} bytes. Send less at once."
    )
    if (request.content_length or 0) > request.client_max_size:
        raise too_large
    try:
        async with asyncio.timeout(PATIENCE_S):
            return await request.read()
    except web.HTTPRequestEntityTooLarge:
        raise too_large from None
    except TimeoutError:
        raise ApiError("too_slow", "The body did not arrive in time. Send it again.") from None
