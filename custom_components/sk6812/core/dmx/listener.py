"""One strip's handle on live input."""

import threading
from collections.abc import Callable
from time import monotonic
from typing import ClassVar

from ..interface.state import Finding, SourceInfo
from ..settings.strip import StripConfig
from .fixture import Device
from .network.subscriber import Subscriber
from .network.thread import DmxThread
from .patch import LiveFrame
from .protocols.packets import MAX_PRIORITY, Data


class Listener:
    """Listens for a strip until closed. All strips share the sockets and one thread.

    `on_frame` gets each new frame, or None when there is no stream. `on_sources` is called when
    the sources or findings have changed. They run one at a time, on any thread, must be quick, and
    may call only `sources`, `drops` and `findings`, which never block. With a `device`, desks can
    find the strip.
    """

    _shared: ClassVar[DmxThread | None] = None
    _sharing: ClassVar = threading.Lock()

    def __init__(
        self,
        config: StripConfig,
        on_frame: Callable[[LiveFrame | None], None],
        on_sources: Callable[[], None],
        device: Device | None = None,
    ) -> None:
        self._strip = Subscriber(config, on_frame, on_sources, device)
        self._frames = self._strip.frames
        self._reported: tuple[Finding, ...] = ()
        with self._sharing:
            self._thread = Listener._shared = Listener._shared or DmxThread()
            self._thread.add(self._strip)

    def close(self) -> None:
        """Stop listening. The thread and the sockets go with the last listener."""
        with self._sharing:
            if self._strip in self._thread.strips:
                self._thread.remove(self._strip)
                if not self._thread.strips:
                    Listener._shared = None
                    self._thread.close()

    def repatch(self, config: StripConfig) -> None:
        """Take other DMX settings for the same pixels. The picture stays until there is another."""
        self._thread.repatch(self._strip, config)

    @property
    def universes(self) -> range:
        """The universes to take from olad."""
        return self._frames.patch.universes("ola")

    def sources(self) -> tuple[SourceInfo, ...]:
        """Return who is sending, highest priority first."""
        return self._frames.sources

    def drops(self) -> dict[str, int]:
        """Return how many packets were dropped, by reason."""
        return self._frames.drops.copy()

    def findings(self) -> tuple[Finding, ...]:
        """Return what keeps packets from arriving, or from showing."""
        return self._strip.findings + self._reported

    def put(self, universe: int, priority: int, slots: bytes) -> None:
        """Take levels from olad. They stand until replaced or withdrawn."""
        packet = Data("ola", universe, slots, min(max(priority, 0), MAX_PRIORITY))
        with self._thread.turn(self._strip) as listening:
            if listening and universe in self.universes:
                self._frames.data(packet, "127.0.0.1", monotonic())

    def report(self, *findings: Finding) -> None:
        """Say what keeps olad's levels from arriving; with no arguments, that nothing does."""
        with self._thread.turn(self._strip) as listening:
            if listening:
                self._reported = findings
                self._strip.on_change()

    def withdraw(self) -> None:
        """Lose everything that came from olad."""
        with self._thread.turn(self._strip) as listening:
            if listening:
                self._frames.withdraw("ola")
