"""Merge a strip's universes in one go: on each slot, the highest level among its winners."""

from itertools import zip_longest

import numpy as np

from ...arrays import Bytes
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
        self._wins: Bytes | None = None  # Needed only where a winner loses some of its slots.
        self._driven = bytes(patch.size)
        self._rgb = False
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
        frame: LiveFrame | None
        if self._layers:
            gives_way = self._on_loss == "restore" and 0 in self._driven
            mask = self._driven if gives_way else None
            frame = LiveFrame(self._patch, self._run(), mask, rgb=self._rgb)
        else:
            frame = self._frame and self.after_loss(self._frame)
        if frame != self._frame:
            self._frame = frame
        return self._frame

    def after_loss(self, last: LiveFrame) -> LiveFrame | None:
        """Return what `on_loss` leaves of a stream's last frame."""
        if self._on_loss == "restore":
            return None
        return last._replace(
            run=last.run if self._on_loss == "hold" else bytes(len(last.run)), held=True
        )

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
        wins = np.frombuffer(b"".join(rows), np.uint8).reshape(-1, self._patch.size)
        self._driven = wins.max(axis=0, initial=0).tobytes()
        winners = [(stream, row) for (_, stream), row in zip(places, rows, strict=True) if stream]
        self._wins = wins if any(0 in row for _, row in winners) else None
        self._rgb = all(stream.source.rgb for stream, _ in winners)

    def _run(self) -> bytes:
        """Return the merged slots. Those that nobody drives are held or dark."""
        run = b"".join(
            [
                ((stream and stream.slots) or b"")[window].ljust(size, b"\0")
                for stream, window, size in self._layers
            ]
        )
        if self._wins is not None or len(run) > self._patch.size:
            offers = np.frombuffer(run, np.uint8).reshape(-1, self._patch.size)
            run = (offers if self._wins is None else offers * self._wins).max(axis=0).tobytes()
        if self._on_loss == "hold" and self._frame and 0 in self._driven:
            driven, new, old = (
                np.frombuffer(part, np.uint8) for part in (self._driven, run, self._frame.run)
            )
            run = np.where(driven, new, old).tobytes()
        return run
