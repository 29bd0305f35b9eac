"""Data that arrives and fits no strip, and what to tell the person who waits for it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...interface.state import Finding
from ..protocols.packets import TITLES
from .datagrams import Origin
from .subscriber import Subscriber

_MOST_SENDERS = 16
_MOST_NUMBERS = 4  # For each; the lowest are kept.
_MOST_TOLD = 3
_MEMORY_S = 30.0


class _Heard(NamedTuple):
    at: float
    origin: Origin


class _Stray(NamedTuple):
    address: str
    kind: str  # "universe", "offset", "destination", "data type", "length" or "start".
    numbers: list[int]
    aimed: bool  # It was surely meant for this machine.


class Strays:
    """Remembers a few of each protocol's misfits for a while."""

    def __init__(self) -> None:
        self._heard: dict[tuple[str, str, str], dict[int, _Heard]] = {}

    def note(self, protocol: str, kind: str, number: int, origin: Origin, now: float) -> None:
        """Remember that a sender used a universe, offset, destination or data type in vain."""
        key = protocol, origin.address, kind
        if key in self._heard or len(self._heard) < _MOST_SENDERS:
            numbers = self._heard.setdefault(key, {})
            numbers[number] = _Heard(now, origin)
            if len(numbers) > _MOST_NUMBERS:
                del numbers[max(numbers)]

    def forget(self, now: float) -> None:
        """Forget what has not been heard for a while."""
        self._heard = {
            key: recent
            for key, numbers in self._heard.items()
            if (recent := {n: h for n, h in numbers.items() if h.at + _MEMORY_S > now})
        }

    def findings(self, strip: Subscriber, admits: Callable[[Origin], bool]) -> Iterator[Finding]:
        """Yield at most one finding a protocol. It is a note if the strip lacks nothing."""
        driven = {s.universe for s in strip.frames.table.streams() if s.active}
        lacking = len(driven) < len(strip.frames.patch.windows)
        for protocol in strip.dmx.protocols:
            strays = [*self._strays(strip, protocol, admits), *_out_of_reach(strip, protocol)]
            strays.sort(key=lambda stray: not stray.aimed)
            if strays:
                yield Finding(
                    code=f"{protocol}_unpatched",
                    severity="warning" if lacking and strays[0].aimed else "note",
                    message=" ".join(_words(strip, protocol, s) for s in strays[:_MOST_TOLD]),
                )

    def _strays(
        self, strip: Subscriber, protocol: str, admits: Callable[[Origin], bool]
    ) -> Iterator[_Stray]:
        just_before = strip.frames.patch.universes(protocol).start - 1
        for (heard_by, address, kind), numbers in self._heard.items():
            heard = {n: h.origin for n, h in numbers.items() if admits(h.origin)}
            if heard_by == protocol and heard:
                # Broadcasts for other fixtures are normal, but being out by one is a classic.
                aimed = any(not origin.shared or n == just_before for n, origin in heard.items())
                yield _Stray(address, kind, sorted(heard), aimed)


def _out_of_reach(strip: Subscriber, protocol: str) -> Iterator[_Stray]:
    """Yield the sources whose data ends before the strip's first slot, or begins after it."""
    late = strip.frames.ddp.late_starts() if protocol == "ddp" else {}
    for source in strip.frames.table.sources(protocol):
        if offset := late.get(source.addresses[0]):
            yield _Stray(source.addresses[0], "start", [offset], aimed=True)
        for stream in source.streams.values():
            if stream.slots and len(stream.slots) <= stream.universe.window.start:
                yield _Stray(source.addresses[0], "length", [len(stream.slots)], aimed=True)


def _words(strip: Subscriber, protocol: str, stray: _Stray) -> str:
    dmx, lowest = strip.dmx, stray.numbers[0]
    sends = f"{stray.address} sends {TITLES[protocol]}"
    if stray.kind == "universe":
        own = strip.frames.patch.universes(protocol)
        listed = ", ".join(map(str, stray.numbers))
        ends = f" and ends at {own[-1]}" if stray.numbers[-1] > own[-1] > own[0] else ""
        key = "artnet_universe" if protocol == "artnet" else "universe"
        cure = f"set {key} = {lowest}" if lowest < own[0] else f"check {key} and the pixel count"
        return (
            f"{sends} universe{'s' * (len(stray.numbers) > 1)} {listed}; this strip starts at "
            f"{own[0]}{ends}. If that is for this strip, correct the sender or {cure}."
        )
    if stray.kind == "offset":
        return (
            f"{sends} from byte {lowest}, which no strip takes; this strip starts at byte "
            f"{dmx.ddp_offset}. If that is for this strip, correct the sender or ddp_offset."
        )
    if stray.kind == "start":
        return (
            f"{sends} from byte {lowest} on; this strip starts at byte {dmx.ddp_offset}. If the "
            f"picture is shifted, correct the sender or set ddp_offset = {lowest}."
        )
    if stray.kind == "destination":
        return f"{sends} to destination {lowest}; this strip is 1. Set the sender's ID to 1."
    if stray.kind == "data type":
        return (
            f"{sends} of data type {lowest:#04x}, which this strip cannot show. Send RGB, RGBW or "
            'grey in 8 or 16 bits, or declare no type, as mode "effects" needs.'
        )
    return (
        f"{sends} of only {lowest} slots; this strip starts at slot {dmx.address}. Send more "
        "slots, or lower the address."
    )
