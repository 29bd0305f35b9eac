"""A node's web server in the test's own process, on real strips. Use it under tests/rig/vpi."""

import asyncio
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass

import aiohttp

from ola_plugin.strips import RunningStrips
from ola_plugin.web import WebServer
from sk6812 import StripConfig

NODE_ID = "0123456789abcdef0123456789abcdef"
TOKEN = "c0ffee00c0ffee11c0ffee22c0ffee33"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
NETWORK = "0.0.0.0"


def strip(name="Desk", **settings):
    """Return the settings of a strip whose levels reach the wire at once and unchanged."""
    plain = {"pixels": 4, "gamma": 1, "dither": False, "transition": 0}
    return StripConfig(name=name, **plain | settings)


@dataclass
class Served:
    running: RunningStrips
    server: WebServer
    http: aiohttp.ClientSession
    cleanup: AsyncExitStack

    @property
    def url(self):
        return f"http://127.0.0.1:{self.server.port}"

    async def call(self, path="/api/strips", method=None, **options):
        """Return the status and JSON of a GET or, given `json` or `data`, a POST."""
        method = method or ("POST" if {"json", "data"} & options.keys() else "GET")
        async with self.http.request(method, self.url + path, **options) as response:
            return response.status, await response.json()

    async def status(self, path="/api/strips", **options):
        async with self.http.get(self.url + path, **options) as response:
            return response.status

    def websocket(self, **options):
        return self.http.ws_connect(f"{self.url}/api/ws", **options)

    async def raw(self, data=b"", source="127.0.0.1"):
        """Open a bare connection and send bytes; return its reader and writer."""
        reader, writer = await asyncio.open_connection(
            "127.0.0.1", self.server.port, local_addr=(source, 0)
        )
        self.cleanup.callback(lambda: writer.transport.abort())  # Keeps the writer alive too.
        writer.write(data)
        return reader, writer


@asynccontextmanager
async def serving(*strips, host="127.0.0.1", port=0, name="Studio"):
    """Yield a running server for these strips, or for one on SPI."""
    async with AsyncExitStack() as cleanup:
        running = RunningStrips(NODE_ID, name)
        cleanup.push_async_callback(running.close)
        await running.apply(strips or [strip()])
        server = WebServer(running, host, port, TOKEN)
        await server.start()
        cleanup.push_async_callback(server.close)
        http = await cleanup.enter_async_context(aiohttp.ClientSession())
        yield Served(running, server, http, cleanup)
