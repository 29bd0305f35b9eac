"""The API's routes for reading and changing a node's settings."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from aiohttp import web

from sk6812.layout import MAX_MAP_BYTES, read_map
from sk6812.settings.values import quote

from ..editing.description import describe
from ..editing.editor import Editor
from ..editing.revisions import Revision
from .api import read_body
from .messages import ApiError, explaining, parse

BACKUP_VERSION = 1
MAX_SETTINGS_BYTES = 8 * 2**20
MAX_BACKUP_BYTES = 32 * 2**20
_DEPTH = 12


def editing_routes(
    editor: Editor, admit: Callable[[web.Request], Awaitable[None]]
) -> list[web.RouteDef]:
    """Return the routes. `admit` refuses a request that may change nothing."""

    async def body(request: web.Request, most_bytes: int) -> bytes:
        await admit(request)
        return await read_body(request.clone(client_max_size=most_bytes))

    async def settings(_request: web.Request) -> web.Response:
        return web.json_response(await asyncio.to_thread(describe))

    async def get_config(_request: web.Request) -> web.Response:
        with explaining():
            return _config(await editor.read())

    async def put_config(request: web.Request) -> web.Response:
        data = await _read(await body(request, MAX_SETTINGS_BYTES), revision=str, strip=list)
        with explaining():
            return _config(await editor.replace(data["strip"], data["revision"]))

    async def get_backup(_request: web.Request) -> web.Response:
        with explaining():
            strips = (await editor.read()).strips
        kept = {strip["id"] for strip in strips}
        presets = {key: data for key, data in editor.presets().items() if key in kept}
        return web.json_response({"backup": BACKUP_VERSION, "strip": strips, "presets": presets})

    async def put_backup(request: web.Request) -> web.Response:
        content = await body(request, MAX_BACKUP_BYTES)
        data = await _read(content, backup=int, strip=list, presets=dict)
        if data["backup"] != BACKUP_VERSION:
            raise ApiError(
                "invalid", "This backup is a later release's. Upgrade the node.", "backup"
            )
        with explaining():
            return _config(await editor.restore(data["strip"], data["presets"]))

    async def post_map(request: web.Request) -> web.Response:
        content = await body(request, MAX_MAP_BYTES)
        with explaining():
            return web.json_response({"map": await asyncio.to_thread(read_map, content)})

    return [
        web.get("/api/settings", settings),
        web.get("/api/config", get_config),
        web.put("/api/config", put_config),
        web.get("/api/backup", get_backup),
        web.put("/api/backup", put_backup),
        web.post("/api/map", post_map),
    ]


def _config(revision: Revision) -> web.Response:
    return web.json_response({"revision": revision.id, "strip": revision.strips})


async def _read(content: bytes, **kinds: type) -> dict[str, Any]:
    """Read a JSON object that has just these keys."""
    data = await asyncio.to_thread(parse, content, _DEPTH)
    for key in data.keys() - kinds:
        message = f"{quote(key)} cannot be set here. Send only {', '.join(kinds)}."
        raise ApiError("invalid", message, key[:64])
    for key, kind in kinds.items():
        if not isinstance(data.get(key), kind):
            raise ApiError("invalid", f"{key} is missing or wrong. Send it as GET gives it.", key)
    return data
