"""A client of olad, through which any of OLA's inputs drives a strip."""

import asyncio
import logging
import selectors
import socket
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from sk6812 import DmxConfig, Sk6812Error
from sk6812.dmx import Listener
from sk6812.dmx.protocols.packets import DEFAULT_PRIORITY
from sk6812.interface.state import Finding

_LOGGER = logging.getLogger(__name__)
_FIRST_RETRY_S = 0.1
_LONGEST_RETRY_S = 2.0
_FOLLOW_S = 1.0
_STUCK_S = 5.0  # For olad to accept a connection, answer it or take a message.


def require_bindings() -> None:
    """Raise Sk6812Error unless OLA's Python bindings can be used."""
    _client_class()


@cache
def _client_class() -> Callable[[socket.socket, Listener], Any]:
    """Import the optional bindings, and subclass their client."""
    try:
        from ola import Ola_pb2
        from ola.OlaClient import OlaClient
        from ola.rpc.SimpleRpcController import SimpleRpcController
    except (ImportError, TypeError) as error:  # TypeError: they do not fit this protobuf.
        cause = str(error).partition("\n")[0].rstrip(".")
        raise Sk6812Error(
            f'The protocol "ola" needs OLA\'s Python bindings, which do not load: {cause}. '
            "Run \"pip install ola 'protobuf<4'\" in the node's environment, or install Debian's "
            "ola-python and make the environment with --system-site-packages. For the service, "
            "put the protocol in its file and run `sudo scripts/install` again."
        ) from None

    class Client(OlaClient):  # type: ignore[misc]
        """Reads levels itself: PyPI's bindings use array methods that Python no longer has."""

        def __init__(self, connection: socket.socket, listener: Listener) -> None:
            super().__init__(connection)
            self.answered = False
            self._listener = listener
            self._universes = range(0)

        def follow(self) -> None:
            """Register for the strip's universes, which a desk may have moved."""
            old, self._universes = self._universes, self._listener.universes
            if old == self._universes:
                return
            for universe in set(old) ^ set(self._universes):
                action = Ola_pb2.UNREGISTER if universe in old else Ola_pb2.REGISTER
                wish = Ola_pb2.RegisterDmxRequest(universe=universe, action=action)
                self._stub.RegisterForDmx(SimpleRpcController(), wish, lambda *_: None)
                # olad sends only changes, so fetch the look that already stands.
                question = Ola_pb2.UniverseRequest(universe=universe)
                self._stub.GetDmx(SimpleRpcController(), question, self._fetched)

        def UpdateDmxData(self, _: object, update: Any, done: Callable[[Any], None]) -> None:  # noqa: N802
            """Take new levels. Updates left unanswered pile up in olad."""
            self._put(update)
            done(Ola_pb2.Ack())

        def _fetched(self, _: object, reply: Any) -> None:
            self.answered = True
            if reply is not None and reply.data:
                self._put(reply)

        def _put(self, dmx: Any) -> None:
            priority = dmx.priority if dmx.HasField("priority") else DEFAULT_PRIORITY
            self._listener.put(dmx.universe, priority, dmx.data)

    return Client


class OladClient:
    """Feeds a strip's listener from the olad on this machine, whenever that runs."""

    def __init__(self, config: DmxConfig, listener: Listener) -> None:
        self._port = config.ola_port
        self._listener = listener
        self._warned = False

    async def run(self) -> None:
        """Stay connected until cancelled."""
        require_bindings()
        # The bindings block, so they get a thread. Closing `running` makes `stopped` readable.
        running, stopped = socket.socketpair()
        thread = threading.Thread(target=self._work, args=(stopped,), name="sk6812 olad")
        thread.start()
        try:
            await asyncio.Event().wait()
        finally:
            running.close()
            await asyncio.to_thread(thread.join)

    def _work(self, stopped: socket.socket) -> None:
        with stopped, selectors.DefaultSelector() as selector:
            selector.register(stopped, selectors.EVENT_READ)
            delay_s = 0.0
            while not selector.select(delay_s):
                try:
                    with socket.create_connection(("127.0.0.1", self._port), _STUCK_S) as link:
                        self._serve(link, selector)
                except Exception as error:  # noqa: BLE001 (The bindings can raise anything.)
                    if not self._warned:
                        self._warned, delay_s = True, 0.0
                        self._warn(error)
                self._listener.withdraw()
                delay_s = min(max(2 * delay_s, _FIRST_RETRY_S), _LONGEST_RETRY_S)

    def _warn(self, error: Exception) -> None:
        message = (
            f"No olad on port {self._port} ({getattr(error, 'strerror', None) or error}). "
            "Start olad or correct ola_port; the strip connects by itself."
        )
        _LOGGER.warning("%s", message)
        self._listener.report(Finding(code="no_olad", severity="warning", message=message))

    def _serve(self, link: socket.socket, selector: selectors.BaseSelector) -> None:
        """Pass levels on until told to stop. Raises when the connection is lost."""
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client = _client_class()(link, self._listener)
        selector.register(link, selectors.EVENT_READ)
        try:
            while True:
                client.follow()
                ready = selector.select(_FOLLOW_S if client.answered else _STUCK_S)
                if any(key.fileobj is not link for key, _ in ready):
                    return
                if not client.answered and not ready:
                    raise TimeoutError("the program there does not answer")
                if not ready:
                    continue
                # The bindings never notice the end: they compare bytes with a string.
                if not link.recv(1, socket.MSG_PEEK):
                    raise ConnectionError("it closed the connection")
                client.SocketReady()
                if self._warned and client.answered:
                    self._warned = False
                    _LOGGER.info("Connected to olad on port %d", self._port)
                    self._listener.report()
        finally:
            selector.unregister(link)
