"""How the strips of this process share the four state machines.

A strip gets a machine of its own if one is free and its pins lie apart from the others'. Otherwise
it joins a neighbour's, in a bank whose waiting frames leave in one transfer. A bank never changes:
it is closed between two frames and another takes its place, while the LEDs hold their light.
"""

import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from time import monotonic
from typing import NamedTuple

from ...arrays import Bytes
from ...errors import OutputError
from ..base import sleep_until
from . import program
from .checks import span_of
from .machine import Machine

_TOGETHER_S = 0.001  # How long frames wait for one more strip's, to share a transfer.


class Member(NamedTuple):
    """What a strip asks of a bank."""

    gpios: tuple[int, ...]
    lane_bytes: int  # Of its longest lane.


class Bank:
    """A state machine and its strips, each of which sends from a thread of its own."""

    def __init__(self, members: Sequence[Member]) -> None:
        gpios = [gpio for member in members for gpio in member.gpios]
        self.members = members
        self.span = span_of(gpios)
        self.lane_bytes = max(member.lane_bytes for member in members)
        self.closed = False
        self._machine = Machine(self.span, gpios, self.lane_bytes)
        self._turn = threading.Condition()
        self._waiting: dict[Member, Mapping[int, Bytes]] = {}
        self._arrived_at = 0.0

    def send(self, member: Member, lanes: Mapping[int, Bytes]) -> float | None:
        """Block until a frame is on the wire and return when that is free, or None if closed."""
        with self._turn:
            self._waiting[member], self._arrived_at = lanes, monotonic()
            while member in self._waiting:
                if self.closed:
                    return None
                due = self._machine.free_at
                if len(self._waiting) < len(self.members):
                    due = max(due, self._arrived_at + _TOGETHER_S)
                if (wait_s := due - monotonic()) > 0:
                    self._turn.wait(wait_s)
                else:
                    self._transfer()
            return self._machine.free_at

    def close(self) -> None:
        """Let the frame on the wire end, and free the machine."""
        with self._turn:
            if not self.closed:
                sleep_until(self._machine.free_at)
                with suppress(OutputError):
                    self._machine.drain()
                self._stop()

    def _transfer(self) -> None:
        lanes = {gpio: data for frame in self._waiting.values() for gpio, data in frame.items()}
        busy_s = program.busy_s(max(member.lane_bytes for member in self._waiting))
        try:
            self._machine.send(program.encode(self.span, lanes), busy_s)
        except OutputError:
            self._stop()
            raise
        self._waiting.clear()
        self._turn.notify_all()

    def _stop(self) -> None:
        self._machine.close()
        self.closed = True
        self._turn.notify_all()


_lock = threading.Lock()
_banks: list[Bank] = []


def join(member: Member) -> Bank:
    """Return a strip's bank, after finding it one if need be, or raise OutputError."""
    with _lock:
        _banks[:] = [bank for bank in _banks if not bank.closed]
        if bank := _bank_of(member):
            return bank
        span = span_of(member.gpios)
        crossed = [bank for bank in _banks if set(bank.span) & set(span)]
        try:
            return _merge(member, crossed)
        except OutputError as error:
            if error.code != "pio_busy" or crossed or not _banks:
                raise
        *better, last = _neighbours(member)
        for bank in better:
            with suppress(OutputError):
                return _merge(member, [bank])
        return _merge(member, [last])


def leave(member: Member) -> None:
    """Take a strip out of its bank."""
    with _lock:
        if bank := _bank_of(member):
            bank.close()
            _banks.remove(bank)
            _seat([other for other in bank.members if other != member])


def _bank_of(member: Member) -> Bank | None:
    return next((bank for bank in _banks if member in bank.members), None)


def _neighbours(member: Member) -> list[Bank]:
    """Return the nearest banks below and above a strip, the one with shorter frames first."""
    ordered = sorted(_banks, key=lambda bank: bank.span.start)
    below = [bank for bank in ordered if bank.span.start < member.gpios[0]]
    nearest = below[-1:] + ordered[len(below) :][:1]
    return sorted(nearest, key=lambda bank: bank.lane_bytes)


def _merge(member: Member, banks: Sequence[Bank]) -> Bank:
    """Replace some banks by one that also has a new strip, or raise and put them back."""
    for bank in banks:
        bank.close()
        _banks.remove(bank)
    try:
        _banks.append(Bank([member, *(other for bank in banks for other in bank.members)]))
    except OutputError:
        for bank in banks:
            _seat(bank.members)
        raise
    return _banks[-1]


def _seat(members: Sequence[Member]) -> None:
    """Give running strips a machine again. If that fails, each tries with its next frame."""
    if members:
        with suppress(OutputError):
            _banks.append(Bank(members))
