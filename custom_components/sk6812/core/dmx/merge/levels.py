"""Stack the levels of each universe's winners into one frame for the strip."""

from itertools import zip_longest

import numpy as np

from ...settings.dmx import PROTOCOLS
from ..patch import LiveFrame, Patch
from ..protocols.packets import Data
from .priorities import arbitrate
from .streams import Stream, Universe


class Merge:
    """Holds a strip's universes, and makes a frame of them only when asked.

    The winners are stacked in layers as long as the run, the first of each universe in the first.
    Who lies where stands until a priority, a length or the streams change.
    """

    def __init__(self, patch: Patch, on_loss: str) -> None:
        self.universes = [Universe(slice(w.first, w.first + w.size), w.size) for w in patch.windows]
        self.numbered = {
            protocol: dict(zip(patch.universes(protocol), self.universes, strict=True))
            for protocol in PROTOCOLS
        }
        self._patch = patch
        self._on_loss = on_loss
        self._winners: dict[Universe, dict[Stream, bytes]] = {u: {} for u in self.universes}
        self._contested: set[Universe] = set()
        self._changed = False
        self._layers: list[tuple[Stream | None, slice, int]] = []
        self._wins: bytes | None = None  # Needed only where a winner loses some of its slots.
        self._driven = bytes(patch.size)
        self._partial = self._rgb = False
        self._frame: LiveFrame | None = None

    def contest(self, universe: Universe) -> None:
        """Have a universe's winners decided anew."""
        self._contested.add(universe)

    def take(self, packets: dict[Stream, Data]) -> None:
        """Put a source's levels into the merge."""
        for stream, packet in packets.items():
            old, stream.slots = stream.slots, packet.slots
            if old is None or len(old) != len(packet.slots) or stream.priority != packet.priority:
                stream.priority = packet.priority
                self._contested.add(stream.universe)
            elif stream.active:
                self._changed = True

    def frame(self) -> LiveFrame | None:
        """Return what the strip should show. It is the same object until something changes."""
        if self._contested:
            self._stack()
        elif not self._changed:
            return self._frame
        self._changed = False
        frame = self._offered() if self._layers else self._frame and self.after_loss(self._frame)
        if frame != self._frame:
            self._frame = frame
        return self._frame

    def after_loss(self, last: LiveFrame) -> LiveFrame | None:
        """Return what `on_loss` leaves of a stream's last frame."""
        if self._on_loss == "restore":
            return None
        if self._on_loss == "hold":
            return last._replace(held=True)
        return LiveFrame(last.patch, bytes(last.patch.size), held=True)

    def _stack(self) -> None:
        while self._contested:
            universe = self._contested.pop()
            self._winners[universe] = arbitrate(universe)
        places = [
            (universe, stream)
            for layer in zip_longest(*self._winners.values())
            for universe, stream in zip(self.universes, layer, strict=True)
        ]
        self._layers = [(stream, u.window, u.size) for u, stream in places]
        rows = [self._winners[u][stream] if stream else bytes(u.size) for u, stream in places]
        wins = b"".join(rows)
        stacked = np.frombuffer(wins, np.uint8).reshape(-1, self._patch.size)
        self._driven = stacked.max(axis=0, initial=0).tobytes()
        self._partial = 0 in self._driven
        winners = [(stream, row) for (_, stream), row in zip(places, rows, strict=True) if stream]
        self._wins = wins if any(0 in row for _, row in winners) else None
        self._rgb = all(stream.source.rgb for stream, _ in winners)

    def _offered(self) -> LiveFrame:
        """Return the winners' frame. Slots that nobody drives follow `on_loss`."""
        layers = b"".join(
            [
                ((stream and stream.slots) or b"")[window].ljust(size, b"\0")
                for stream, window, size in self._layers
            ]
        )
        mask = self._driven if self._partial and self._on_loss == "restore" else None
        frame = LiveFrame(self._patch, layers, self._wins, mask, False, self._rgb)
        if not (self._partial and self._on_loss == "hold" and self._frame):
            return frame
        driven, new, old = (
            np.frombuffer(run, np.uint8) for run in (self._driven, frame.run, self._frame.run)
        )
        return frame._replace(layers=np.where(driven, new, old).tobytes(), wins=None)
