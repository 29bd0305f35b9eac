"""What every output does."""

from typing import Protocol

from ..arrays import Bytes


class Output(Protocol):
    """A claimed pin. One thread at a time writes and closes; any may read `latched`."""

    frame_s: float
    """The time that a frame takes on the wire, reset included."""

    @property
    def latched(self) -> Bytes:
        """The last frame that went out."""

    def write(self, data: Bytes) -> None:
        """Send a flat frame in wire order, and block until the wire is (almost) free.

        After an OutputError it may be called again, and then reopens the output.
        """

    def close(self) -> None:
        """Release the pin."""
