"""Fades in linear light. Brightness and colour each have their own clock."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from ..arrays import Planes
from .dimming import Glow
from .motion import Clock, Motion

Layer: TypeAlias = Glow | Motion

_MOST_LAYERS = 4


class Mix(NamedTuple):
    """What a light shows: a brightness from 0 to 1, and weighted pictures as its colour."""

    level: float
    layers: Mapping[Layer, float]

    def peak(self) -> float:
        """Return about how much light its strongest LED gives."""
        return sum(
            weight * layer.peak * layer.curve.gain(self.level)
            for layer, weight in self.layers.items()
        )

    def thinned(self, draw: Callable[["Mix"], Planes]) -> "Mix":
        """Freeze the weakest layers into one, so that a run of interruptions adds no work."""
        if len(self.layers) <= _MOST_LAYERS:
            return self
        ranked = sorted(self.layers.items(), key=lambda item: -item[1])
        kept, weak = dict(ranked[: _MOST_LAYERS - 1]), dict(ranked[_MOST_LAYERS - 1 :])
        if total := sum(weak.values()):
            light = draw(Mix(1, weak)) / total
            kept[Glow.still(light, ranked[0][0].curve.gamma)] = total
        return Mix(self.level, kept)


def progress(now: float, start: float, end: float) -> float:
    """Return how much of a time has passed, from 0 to 1."""
    return 1 if now >= end else max(now - start, 0) / (end - start) if end > start else 0


@dataclass(frozen=True)
class Fade:
    """A move from one mix to another. A light that is going out keeps its colour."""

    source: Mix
    target: Mix  # One layer, or none at level 0.
    start: float
    level_end: float
    color_end: float

    @classmethod
    def resting(cls, mix: Mix, now: float) -> "Fade":
        """Return a fade that has arrived."""
        return cls(mix, mix, now, now, now)

    @property
    def end(self) -> float:
        """When it arrives."""
        return max(self.level_end, self.color_end)

    def at(self, now: float) -> Mix:
        """Return the mix at this time."""
        if now >= self.end:
            return self.target
        source, target = self.source, self.target
        done = progress(now, self.start, self.level_end)
        level = source.level + (target.level - source.level) * done
        if not target.layers or source.layers == target.layers:
            return Mix(level, source.layers)
        if self.level_end == self.color_end:
            # The straight line between the two lights, which can neither sag nor overshoot.
            share = _evenly(done, source, target)
            old, new = _seen_at(level, source, 1 - share), _seen_at(level, target, share)
        else:
            # Weights that a straight fade left behind come back to a sum of 1 with the level.
            given = sum(source.layers.values())
            total = given + (1 - given) * done
            colors = {layer: weight / given for layer, weight in source.layers.items()}
            done = progress(now, self.start, self.color_end)
            share = _evenly(done, Mix(1, colors), Mix(1, target.layers))
            old = {layer: weight * total * (1 - share) for layer, weight in colors.items()}
            new = dict.fromkeys(target.layers, total * share)
        layers = {layer: old.get(layer, 0) + new.get(layer, 0) for layer in old | new}
        return Mix(level, {layer: weight for layer, weight in layers.items() if weight > 0})

    def toward(
        self, source: Mix, target: Mix, now: float, end: float, *, level: bool, color: bool
    ) -> "Fade":
        """Go on from `source` to a new target. What was not named stays on its way."""
        if not source.level:
            source = Mix(0, target.layers)
            if not target.level:
                return Fade.resting(target, now)
        rising = now < self.level_end and self.source.level != self.target.level
        turning = now < self.color_end and bool(self.target.layers) and self._turns
        level_end = self.level_end if rising and not level else end
        color_end = end
        if turning and not color and target.layers:
            color_end = max(self.color_end, now if target.layers == self.target.layers else end)
        if not (level or rising):
            level_end = color_end
        return Fade(source, target, now, level_end, color_end)

    def retimed(self, old: Clock, new: Clock) -> "Fade":
        """Put the effects that run on one clock on another."""

        def moved(mix: Mix) -> Mix:
            layers = {
                layer._replace(clock=new)
                if isinstance(layer, Motion) and layer.clock == old
                else layer: weight
                for layer, weight in mix.layers.items()
            }
            return Mix(mix.level, layers)

        return replace(self, source=moved(self.source), target=moved(self.target))

    @property
    def _turns(self) -> bool:
        return self.source.layers.keys() != self.target.layers.keys()


def _seen_at(level: float, mix: Mix, share: float) -> dict[Layer, float]:
    """Return the weights with which a share of a mix's light is given at another level."""
    return {
        layer: weight * share * layer.curve.gain(mix.level) / layer.curve.gain(level)
        for layer, weight in mix.layers.items()
    }


def _evenly(done: float, source: Mix, target: Mix) -> float:
    """Return how far the light must have moved for the eye to find it `done` of the way."""
    gamma = next(iter(target.layers)).curve.gamma
    first, last = source.peak(), target.peak()
    if abs(last - first) < 1e-3:
        return done
    seen = first ** (1 / gamma) * (1 - done) + last ** (1 / gamma) * done
    return min(max(float(seen**gamma - first) / (last - first), 0), 1)
