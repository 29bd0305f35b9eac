"""Fades between pictures that may themselves be moving."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..arrays import Planes

_MOST_LAYERS = 3


class Motion(NamedTuple):
    """An effect that is running, with all that decides its pixels."""

    effect: str
    began: float  # On the effect clock.
    pixels: int
    reverse: bool
    intensity: float
    color: tuple[float, float, float]
    palette: str


class Layer(NamedTuple):
    """The run of a motion's pixels that falls on one light."""

    motion: Motion
    start: int
    stop: int


@dataclass(frozen=True)
class Mix:
    """A still picture (one pixel stands for all) plus weighted moving layers."""

    still: Planes
    layers: Mapping[Layer, float] = field(default_factory=dict)

    def toward(self, other: "Mix", share: float) -> "Mix":
        """Return the mix that is `share` of the way to the other."""
        layers = {layer: weight * (1 - share) for layer, weight in self.layers.items()}
        for layer, weight in other.layers.items():
            layers[layer] = layers.get(layer, 0) + weight * share
        return Mix(self.still * (1 - share) + other.still * share, layers)

    def draw(self, draw_motion: Callable[[Motion], Planes]) -> Planes:
        """Add it all up."""
        levels = self.still
        for (motion, start, stop), weight in self.layers.items():
            levels = levels + draw_motion(motion)[:, start:stop] * weight
        return levels

    def thinned(self, draw_motion: Callable[[Motion], Planes]) -> "Mix":
        """Freeze all but the strongest layers, so that a run of interruptions adds no work."""
        ranked = sorted(self.layers.items(), key=lambda item: -item[1])
        frozen = Mix(self.still, dict(ranked[_MOST_LAYERS:]))
        return Mix(frozen.draw(draw_motion), dict(ranked[:_MOST_LAYERS]))


@dataclass(frozen=True)
class Fade:
    """A move from one mix to another, even in perceived brightness."""

    source: Mix
    target: Mix
    start: float
    end: float

    def at(self, now: float) -> Mix:
        """Return the mix at this time."""
        if now >= self.end:
            return self.target
        return self.source.toward(self.target, max(now - self.start, 0) / (self.end - self.start))
