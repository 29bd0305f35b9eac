"""The page's files, which are small enough to serve from memory."""

from importlib.resources import files
from pathlib import PurePath

from aiohttp import web

TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def page_routes() -> list[web.RouteDef]:
    """Read the page and return a route for each file. Blocks."""
    sources = [*(files(__package__) / "page").iterdir(), files("sk6812") / "www" / "pixel-view.js"]
    return [
        _route(source.name, source.read_bytes(), content_type)
        for source in sources
        if (content_type := TYPES.get(PurePath(source.name).suffix))
    ]


def _route(name: str, body: bytes, content_type: str) -> web.RouteDef:
    async def serve(_request: web.Request) -> web.Response:
        return web.Response(body=body, content_type=content_type, charset="utf-8")

    return web.get("/" if name == "index.html" else f"/{name}", serve)
