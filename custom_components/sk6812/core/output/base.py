"""What every output does."""

from time import monotonic, sleep
from typing import Protocol

from ..arrays import Bytes

EARLY_S = 0.0015
"""How long before the wire is free a write may return, so that the next frame is ready in time."""


def sleep_until(moment: float) -> None:
    """Sleep if that moment is still to come: even a sleep of no length gives the processor up."""
    if (wait_s := moment - monotonic()) > 0:
        sleep(wait_s)


class Output(Protocol):
    """A claimed pin. One thread at a time writes and closes; any may read `latched`."""

    frame_s: float
    """The time that a frame takes on the wire, reset included."""

    @property
    def powered(self) -> bool:
        """False while the strip's supply is switched off, when it draws nothing."""

    @property
    def latched(self) -> Bytes:
        """The last frame that went out."""

    def write(self, data: Bytes) -> None:
        """Send a flat frame in wire order, and block until the wire is (almost) free.

        After an OutputError it may be called again, and then reopens the output.
        """

    def close(self) -> None:
        """Release the pin."""
