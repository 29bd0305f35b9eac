"""The routes from which the page takes its previews of effects and palettes."""

from aiohttp import web

from sk6812.errors import ConfigError, Sk6812Error
from sk6812.light.sampler import Sampler, palette_colors

from .messages import ApiError


def sample_routes() -> list[web.RouteDef]:
    """Return the routes, which the token guards."""
    sampler = Sampler()

    async def sample(request: web.Request) -> web.Response:
        try:
            return web.json_response(await sampler.film(request.query))
        except ConfigError as error:
            raise ApiError("invalid", str(error), error.key) from None
        except Sk6812Error as error:
            raise ApiError("busy", str(error)) from None

    async def palettes(_request: web.Request) -> web.Response:
        return web.json_response(palette_colors())

    return [web.get("/api/sample", sample), web.get("/api/palettes", palettes)]
