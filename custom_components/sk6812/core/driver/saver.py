"""Decides when a host stores its strips' state."""

from collections.abc import Awaitable, Callable, Iterable
from math import inf
from time import monotonic

from ..interface.notifier import Notifier
from .local import LocalStrip
from .pacing import Pacer

# The energy count rises and fades end with no command given. Alone they are saved only this often.
_DRIFT_S = 900.0


class Saver:
    """Has a switch saved at once, and other changes as often as an SD card bears.

    `source` reports the changes of `strips()`. `store` saves their state as it is then, and says
    whether that worked.
    """

    def __init__(
        self,
        source: Notifier,
        strips: Callable[[], Iterable[LocalStrip]],
        store: Callable[[], Awaitable[bool]],
    ) -> None:
        self._strips = strips
        self._store = store
        self._stored = self._lasting()
        self._switched = self._switches()
        self._drift_due = monotonic() + _DRIFT_S
        self._pacer = Pacer(source, self._save, lambda: self._switches() != self._switched)

    async def close(self) -> None:
        """Save once more, and stop."""
        self._drift_due = -inf
        await self._pacer.close()

    def _lasting(self) -> object:
        """Return the part of the state in which a change is worth a write."""
        drift = {"energy_wh": None, "running": None}
        return {strip.info.id: strip.saved() | drift for strip in self._strips()}

    def _switches(self) -> object:
        """Return the part of the state that a power cut must not turn back."""
        return [
            ([look.on for look in state.looks.values()], state.live_allowed, state.presets)
            for state in (strip.state for strip in self._strips())
        ]

    async def _save(self) -> bool:
        lasting, self._switched = self._lasting(), self._switches()
        if lasting == self._stored and monotonic() < self._drift_due:
            return False
        self._drift_due = monotonic() + _DRIFT_S
        if await self._store():
            self._stored = lasting
        return True
