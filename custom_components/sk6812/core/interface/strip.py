"""The one interface through which a host sees a strip, near or far."""

from abc import ABC, abstractmethod

from .commands import Command
from .notifier import Notifier
from .state import StripInfo, StripState


class Strip(Notifier, ABC):
    """Commands in; snapshots and previews out. It lives on the event loop and never blocks it.

    Listeners are called when the state changes. Readings (current, energy, rates, drops) change
    all the time and need not cause a call.
    """

    info: StripInfo

    def __init__(self, info: StripInfo) -> None:
        super().__init__()
        self.info = info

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
