"""The one interface through which a host sees a strip, near or far."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from .commands import Command
from .state import StripInfo, StripState


class Strip(ABC):
    """Commands in; snapshots and previews out. It lives on the event loop and never blocks it."""

    info: StripInfo

    def __init__(self, info: StripInfo) -> None:
        self.info = info
        self._listeners: list[Callable[[], None]] = []

    @property
    @abstractmethod
    def state(self) -> StripState:
        """The strip as it is now."""

    @abstractmethod
    async def send(self, command: Command) -> None:
        """Carry out a command; `state` shows it on return. Raises Sk6812Error."""

    @abstractmethod
    async def preview(self) -> bytes:
        """Return what the LEDs show, as three bytes of screen RGB a pixel."""

    def subscribe(self, listener: Callable[[], None]) -> Callable[[], None]:
        """Call `listener` when the state changes, until the returned function is called.

        Readings (current, energy, rates, drops) change all the time and need not cause a call.
        """
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    def _changed(self) -> None:
        for listener in tuple(self._listeners):
            listener()
