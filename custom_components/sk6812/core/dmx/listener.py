"""One strip's handle on live input."""

import threading
from collections.abc import Callable
from time import monotonic
from typing import ClassVar

from ..interface.state import Finding, SourceInfo
from ..settings.dmx import DmxConfig
from ..settings.strip import StripConfig
from .merge.frames import Receiver
from .network.thread import Hub, Member
from .patch import LiveFrame
from .protocols.packets import MAX_PRIORITY, Data


class Listener:
    """Listens for a strip until closed. All strips share the sockets and one thread.

    `on_frame` gets each new frame, or None when there is no stream. `on_sources` is called when
    the sources or findings have changed. They run one at a time, on any thread, must be quick, and
    may call only `sources`, `drops` and `findings`, which never block.
    """

    _shared: ClassVar[Hub | None] = None
    _sharing: ClassVar = threading.Lock()

    def __init__(
        self,
        config: StripConfig,
        on_frame: Callable[[LiveFrame | None], None],
        on_sources: Callable[[], None],
    ) -> None:
        self._receiver = Receiver(config, on_frame, on_sources)
        self._member = Member(config.name, config.dmx or DmxConfig(), self._receiver, on_sources)
        self._reported: tuple[Finding, ...] = ()
        self.universes = self._receiver.universes
        with self._sharing:
            self._hub = Listener._shared = Listener._shared or Hub()
            self._hub.add(self._member)

    def close(self) -> None:
        """Stop listening. The thread and the sockets go with the last listener."""
        with self._sharing:
            if self._member in self._hub.members:
                self._hub.remove(self._member)
                if not self._hub.members:
                    Listener._shared = None
                    self._hub.close()

    def stand_in(self, until: float, needed: Callable[[], bool]) -> None:
        """Read the sockets in the calling thread, which then has its next frame without a wake.

        It returns by that time, or once `needed()` holds. Whoever makes it hold calls `recall`.
        """
        self._hub.stand_in(self._member, until, needed)

    def recall(self) -> None:
        """Make `stand_in` ask again whether its thread is needed. Any thread may."""
        self._hub.recall(self._member)

    def sources(self) -> tuple[SourceInfo, ...]:
        """Return who is sending, highest priority first."""
        return self._receiver.sources

    def drops(self) -> dict[str, int]:
        """Return how many packets were dropped, by reason."""
        return self._receiver.drops.copy()

    def findings(self) -> tuple[Finding, ...]:
        """Return what keeps packets from arriving."""
        return self._member.findings + self._reported

    def put(self, universe: int, priority: int, slots: bytes) -> None:
        """Take levels from olad. They stand until replaced or withdrawn."""
        packet = Data("ola", universe, slots, min(max(priority, 0), MAX_PRIORITY))
        with self._hub.turn(self._member) as listening:
            if listening and universe in self.universes:
                self._receiver.data(packet, "127.0.0.1", monotonic())

    def report(self, *findings: Finding) -> None:
        """Say what keeps olad's levels from arriving; with no arguments, that nothing does."""
        with self._hub.turn(self._member) as listening:
            if listening:
                self._reported = findings
                self._member.on_findings()

    def withdraw(self) -> None:
        """Lose everything that came from olad."""
        with self._hub.turn(self._member) as listening:
            if listening:
                self._receiver.withdraw("ola")
