"""All that a strip's lights show once their fades have ended."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Planes
from ..interface.commands import REST
from ..interface.state import AUTO_PALETTE, CUSTOM_PALETTE, PAINTED, SOLID, WRITTEN, Look, Tuning
from .effects import EFFECTS
from .gamut import Gamut, shown
from .palettes import PALETTES
from .parts import Parts
from .text import MIN_ROWS

PALETTE_NAMES = (AUTO_PALETTE, *sorted(PALETTES), CUSTOM_PALETTE)
_FIRST_COLORS = ((255, 110, 20), (40, 90, 255))  # Of the custom palette, until some are given.
_STORED_STEP = 1 / 65535


def effect_names(rows: int) -> tuple[str, ...]:
    """Return the effects that a strip with this many rows can show."""
    written = (WRITTEN,) if rows >= MIN_ROWS else ()
    return (SOLID, *sorted(EFFECTS), PAINTED, *written)


def fitted_canvas(levels: Planes, parts: Parts, gamut: Gamut) -> Planes:
    """Return painted levels in a strip's own LEDs, cut or filled with black to its length."""
    canvas = np.zeros((gamut.colors, parts.pixels), np.float32)
    kept = levels[:, : parts.pixels]
    canvas[:, : kept.shape[1]] = gamut.native(kept)
    return canvas


class Part(NamedTuple):
    """What one segment, or the rest, is set to."""

    look: Look = Look()
    tuning: Tuning = Tuning()
    text: str = ""
    across: bool = False  # The text was given to the whole strip, and is one line across its parts.

    @property
    def moves_in_color(self) -> bool:
        """Whether it has an effect or a text that follows its colour."""
        effect = EFFECTS.get(self.look.effect)
        follows = effect.uses_color if effect else self.look.effect == WRITTEN
        return follows and self.tuning.palette == AUTO_PALETTE

    def fitted(self, effects: tuple[str, ...], gamut: Gamut) -> "Part":
        """Return the nearest that a strip can show."""
        look, tuning = shown(self.look, gamut), self.tuning
        if look.effect not in effects:
            look = replace(look, effect=SOLID)
        if tuning.palette not in PALETTE_NAMES:
            tuning = replace(tuning, palette=AUTO_PALETTE)
        if tuning.palette == CUSTOM_PALETTE and not tuning.colors:
            tuning = replace(tuning, colors=_FIRST_COLORS)
        return self._replace(look=look, tuning=tuning)


@dataclass(frozen=True, eq=False)
class Scene:
    """The parts by key, and the painted levels. It may come from a strip with other settings."""

    parts: Mapping[str, Part] = field(default_factory=dict)
    canvas: Planes = field(default_factory=lambda: np.zeros((3, 0), np.float32))

    @property
    def painted(self) -> bool:
        """Whether a part shows the canvas, or would when it is switched on."""
        return any(part.look.effect == PAINTED for part in self.parts.values())

    def heir_of(self, key: str) -> str | None:
        """Return the part that a key takes after: a new segment starts out as its pixels were."""
        lit_first = sorted(self.parts, key=lambda other: not self.parts[other].look.on)
        return next((other for other in (key, REST, *lit_first) if other in self.parts), None)

    def fitted(self, parts: Parts, gamut: Gamut) -> "Scene":
        """Return the nearest that a strip can show, whatever its segments, length and chip."""
        canvas = fitted_canvas(self.canvas, parts, gamut)
        effects = effect_names(parts.whole.height)
        given = {key: self.parts.get(self.heir_of(key) or "", Part()) for key in parts.places}
        return Scene({key: part.fitted(effects, gamut) for key, part in given.items()}, canvas)

    def looks_like(self, other: "Scene", parts: Parts) -> bool:
        """Say whether two scenes that fit the strip show the same."""
        for key, part in self.parts.items():
            if not (part.look.on or other.parts[key].look.on):
                continue
            if part != other.parts[key]:
                return False
            if part.look.effect == PAINTED:
                own = parts.own(key)
                if not np.allclose(self.canvas[:, own], other.canvas[:, own], atol=_STORED_STEP):
                    return False
        return True
