"""The node's web server: the routes behind the guard, on a socket."""

import asyncio
import logging
from ipaddress import ip_address

from aiohttp import hdrs, web
from aiohttp.http import HttpProcessingError
from aiohttp.typedefs import Handler

from ..editing.editor import Editor
from ..strips import RunningStrips
from .api import api_routes, identity_route
from .connections import Connections
from .editing import editing_routes
from .files import page_routes
from .guard import LONGEST_WAIT_S, TokenCheck, check_site
from .messages import MAX_MESSAGE_BYTES, STATUS, ApiError
from .samples import sample_routes

IDLE_S = 30.0
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Server": "sk6812",
    "X-Content-Type-Options": "nosniff",
}
_ERROR_HEADERS = {
    "unauthorized": {hdrs.WWW_AUTHENTICATE: "Bearer"},
    "too_many_guesses": {hdrs.RETRY_AFTER: f"{LONGEST_WAIT_S:.0f}"},
}
_CLIENT_FAULTS = (HttpProcessingError, web.RequestPayloadError, ConnectionError, UnicodeError)


def _is_our_fault(record: logging.LogRecord) -> bool:
    """Keep bad requests out of the log: aiohttp quotes their bytes, which may hold the token."""
    error = record.exc_info[1] if record.exc_info else None
    return not isinstance(error, _CLIENT_FAULTS)


_LOGGER = logging.getLogger(__name__)
_LOGGER.addFilter(_is_our_fault)


class WebServer:
    """Serves the strips. Beyond loopback it asks for the token and announces itself."""

    def __init__(
        self, running: RunningStrips, host: str, port: int, token: str, editor: Editor | None = None
    ) -> None:
        self.port = port
        """After `start`, the port in use, also where 0 was asked for."""
        self._running = running
        self._editor = editor
        self._host = host
        self._token = token
        self._token_check = TokenCheck(token)
        self._connections = Connections()
        self._on_network = True
        self._public: set[object] = set()
        self._runner: web.AppRunner | None = None
        self._listener: asyncio.Server | None = None
        self._announcer: asyncio.Task[None] | None = None

    async def start(self) -> None:
        """Listen. Raises OSError if the address cannot be had."""
        self._runner = web.AppRunner(
            await self._build_app(),
            logger=_LOGGER,
            access_log=None,
            keepalive_timeout=IDLE_S,
            shutdown_timeout=0.5,
            max_headers=48,
            auto_decompress=False,
        )
        await self._runner.setup()
        assert self._runner.server
        try:
            self._listener = await asyncio.get_running_loop().create_server(
                self._connections.door(self._runner.server),
                None if self._host == "::" else self._host,  # asyncio's "::" leaves out IPv4.
                self.port,
            )
        except OSError:
            await self.close()
            raise
        names = [listening.getsockname() for listening in self._listener.sockets]
        bound = [ip_address(name[0]) for name in names]
        self.port = names[0][1]
        self._on_network = not all(address.is_loopback for address in bound)
        if self._on_network:
            from .announce import announce  # zeroconf costs memory that loopback can spare.

            self._announcer = asyncio.create_task(announce(self._running, bound, self.port))

    async def close(self) -> None:
        """Withdraw the announcement, drop every client and free the port."""
        if self._listener:
            self._listener.close()
        self._connections.close()
        if self._announcer:
            self._announcer.cancel()
            await asyncio.wait([self._announcer])
        if self._runner:
            await self._runner.cleanup()
        self._runner = self._listener = self._announcer = None

    async def _build_app(self) -> web.Application:
        public = [*await asyncio.to_thread(page_routes), identity_route(self._running, self._token)]
        self._public = {route.handler for route in public}
        app = web.Application(
            middlewares=[_errors_as_json, self._guard], client_max_size=MAX_MESSAGE_BYTES
        )
        app.add_routes([*public, *api_routes(self._running), *sample_routes()])
        if self._editor:
            app.add_routes(editing_routes(self._editor, self._check_editor))
        app.on_response_prepare.append(_add_headers)
        return app

    async def _check_editor(self, request: web.Request) -> None:
        """Return only if the file allows edits and the request has the token, on loopback too."""
        if not self._running.editable:
            raise ApiError(
                "read_only",
                "This node's settings cannot be changed from here. To allow it, put edit = true "
                "under [web] in the node's file, and reload the node.",
            )
        if not self._on_network:
            await self._token_check.check(request, refusal="needs_token")

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        await check_site(request, on_network=self._on_network)
        if request.match_info.handler in self._public:
            return await handler(request)
        if self._on_network:
            await self._token_check.check(request)
        with self._connections.serving(request.transport):
            return await handler(request)


@web.middleware
async def _errors_as_json(request: web.Request, handler: Handler) -> web.StreamResponse:
    headers = None
    try:
        return await handler(request)
    except ApiError as refusal:
        error, headers = refusal, _ERROR_HEADERS.get(refusal.code)
    except web.HTTPNotFound:
        error = ApiError("not_found", "There is no such path. Start at /api/strips.")
    except web.HTTPMethodNotAllowed as refusal:
        headers = {hdrs.ALLOW: refusal.headers[hdrs.ALLOW]}
        error = ApiError("wrong_method", f"This path takes only {headers[hdrs.ALLOW]}.")
    return web.json_response(error.dump(), status=STATUS[error.code], headers=headers)


async def _add_headers(_request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(HEADERS)
