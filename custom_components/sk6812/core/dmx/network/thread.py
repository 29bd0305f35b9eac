"""The one thread that reads the sockets for all the strips of a process."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic, sleep

from ...settings.strip import StripConfig
from ..fixture import Fixtures
from ..protocols.packets import MalformedError
from .interfaces import Interfaces
from .ports import Ports
from .routing import Router
from .subscriber import Subscriber
from .upkeep import Upkeep

_LOGGER = logging.getLogger(__name__)
# The rest of a frame is given the time that it takes on a 100 Mbit/s network, and read in one go.
_PACKET_S = 0.00005
_LONGEST_NAP_S = 0.0008  # A gigabit network takes longer to fill Linux's default buffer.


class DmxThread:
    """Each turn reads all that has arrived, offers each strip one frame, and keeps the timers."""

    def __init__(self) -> None:
        self.strips: list[Subscriber] = []
        self._lock = threading.Lock()
        self._ports, interfaces = Ports(), Interfaces()
        self._router = Router(interfaces)
        self._upkeep = Upkeep(self._ports, interfaces, self._router, monotonic())
        self._fixtures = Fixtures()
        self._due = monotonic()
        self._closed = self._failed = False
        self._thread = threading.Thread(target=self._run, name="sk6812 dmx", daemon=True)
        self._thread.start()

    def add(self, strip: Subscriber) -> None:
        """Start listening for a strip."""
        with self._lock:
            self.strips.append(strip)
            self._route()

    def remove(self, strip: Subscriber) -> None:
        """Stop listening for a strip. It gets no frame or finding after this."""
        with self._lock:
            self.strips.remove(strip)
            self._route()

    def repatch(self, strip: Subscriber, config: StripConfig) -> None:
        """Give a strip other DMX settings."""
        with self.turn(strip) as listening:
            if listening:
                strip.repatch(config, monotonic())
                self._route()

    def close(self) -> None:
        """End the thread, once the last strip is removed."""
        self._closed = True
        self._ports.ring()
        self._thread.join()
        self._ports.close()

    @contextmanager
    def turn(self, strip: Subscriber) -> Iterator[bool]:
        """Let another thread work on a strip; yields whether the strip still listens."""
        with self._lock:
            listening = strip in self.strips
            yield listening
            if listening:
                self._flush(strip, monotonic())
                if strip.frames.due < self._due:
                    self._due = strip.frames.due
                    self._ports.ring()

    def _route(self) -> None:
        self._router.route(self.strips)
        self._upkeep.scan(self.strips, monotonic())

    def _run(self) -> None:
        while not self._closed:
            ready = self._ports.wait(min(self._due, self._fixtures.due) - monotonic())
            with self._lock:
                # Reading comes first: after a stall, what waits in the buffers is not silence.
                now = monotonic()
                self._read(ready or self._ports.wait(0), now)
                self._due, awaited = self._upkeep.due, 0
                for strip in self.strips:
                    self._flush(strip, now)
                    self._due = min(self._due, strip.frames.due)
                    awaited += strip.frames.awaited
            if self._router.requests or self._fixtures.due <= now:
                self._answer(now)
            if awaited:
                sleep(min(awaited * _PACKET_S, _LONGEST_NAP_S))

    def _read(self, ready: list[int], now: float) -> None:
        try:
            for descriptor in ready:
                if arrived := self._ports.read(descriptor):
                    self._router.deliver(*arrived, now)
            if self._upkeep.due <= now:
                self._upkeep.scan(self.strips, now)
        except Exception:  # noqa: BLE001
            self._log_fault()

    def _flush(self, strip: Subscriber, now: float) -> None:
        try:
            joined = strip.frames.sync_addresses
            strip.frames.flush(now)
            if strip.frames.sync_addresses != joined:
                self._upkeep.join()
        except Exception:  # noqa: BLE001
            self._log_fault()

    def _answer(self, now: float) -> None:
        """Serve the desks' requests. The lock is free meanwhile, since one may repatch a strip."""
        requests, self._router.requests = self._router.requests, []
        try:
            for request, devices in requests:
                try:
                    self._fixtures.take(request, devices, now)
                except MalformedError:
                    with self._lock:
                        self._router.drop(request.protocol, "malformed")
            replies = self._fixtures.replies(now)
            with self._lock:
                for reply in replies:
                    self._ports.send(*reply)
        except Exception:  # noqa: BLE001
            self._log_fault()

    def _log_fault(self) -> None:
        """Log and carry on: a fault in one callback must not deafen every strip."""
        level = logging.DEBUG if self._failed else logging.ERROR
        _LOGGER.log(level, "Unexpected error in the DMX receiver", exc_info=True)
        self._failed = True
