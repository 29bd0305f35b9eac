"""The page's files, which are small enough to serve from memory."""

from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import PurePath

from aiohttp import web

TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def page_routes() -> list[web.RouteDef]:
    """Read the page, and the modules that it shares with the card; return their routes. Blocks."""
    return [*_routes(files(__package__) / "page"), *_routes(files("sk6812") / "www")]


def _routes(folder: Traversable, prefix: str = "") -> Iterator[web.RouteDef]:
    for source in folder.iterdir():
        name = prefix + source.name
        if source.is_dir():
            yield from _routes(source, f"{name}/")
        elif content_type := TYPES.get(PurePath(name).suffix):
            yield _route(name, source.read_bytes(), content_type)


def _route(name: str, body: bytes, content_type: str) -> web.RouteDef:
    async def serve(_request: web.Request) -> web.Response:
        return web.Response(body=body, content_type=content_type, charset="utf-8")

    return web.get("/" if name == "index.html" else f"/{name}", serve)
