"""Turns commands into scenes, and scenes into a show."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ..interface.commands import REST, Flash, Master, Set, Tune
from ..interface.state import CUSTOM_PALETTE, PAINTED, SOLID, WRITTEN
from ..settings.strip import StripConfig
from .dimming import Glow
from .edits import Edit, edited, recolored
from .effects import EFFECTS, Surface
from .fade import Fade, Layer, Mix
from .gamut import Gamut, solid
from .motion import Clock, Motion
from .parts import Parts
from .scene import Part, Scene
from .show import Blink, Ramp, Show
from .text import carried

_LONG_AGO_S = 3600.0


class Lights:
    """The lights of one strip.

    Once fades end, the pixels follow from the scene alone, not from the order of the commands that
    led there. That is what lets Home Assistant restore them.
    """

    def __init__(
        self,
        config: StripConfig,
        gamut: Gamut,
        scene: Scene,
        now: float,
        *,
        master: int = 100,
        clocks: Mapping[str, Clock] | None = None,
    ) -> None:
        self.gamut = gamut
        self.parts = Parts(config)
        self.scene = scene.fitted(self.parts, gamut)
        self.master = master
        self._transition = config.transition
        # Restored effects began long ago, or a restart at night would replay a sunset's daylight.
        self.clocks = {
            key: (clocks or {}).get(scene.heir_of(key) or "")
            or Clock.set(now, _LONG_AGO_S, part.tuning.speed)
            for key, part in self.scene.parts.items()
        }
        fades = {key: Fade.resting(self._target(key), now) for key in self.scene.parts}
        self.show = Show(self.parts, gamut.colors, fades, Ramp(0, master / 100, now, now))

    def apply(self, command: Edit | Flash | Master, now: float) -> None:
        """Carry out a command, or raise ConfigError and change nothing."""
        if isinstance(command, Flash):
            self._flash(command, now)
        elif isinstance(command, Master):
            self.master, end = command.percent, self._end(command.transition, now)
            ramp = Ramp(self.show.master.at(now), self.master / 100, now, end)
            self.show = replace(self.show, master=ramp)
        else:
            self._edit(command, now)

    def recall(self, scene: Scene, seconds: float | None, now: float, *, replay: bool) -> None:
        """Fade to a scene that fits the strip. With `replay`, finished effects begin again."""
        keys = scene.parts.keys()
        self._adopt(scene if scene.painted else replace(scene, canvas=self.scene.canvas), now)
        self._replay(keys if replay else (), now)
        self._fade(self._end(seconds, now), now, keys, levels=keys, colors=keys)

    def _edit(self, command: Edit, now: float) -> None:
        changes, before = edited(self.scene, command, self.parts, self.gamut), self.scene.parts
        self._adopt(changes, now)
        if isinstance(command, Tune):
            self._fade(self._end(None, now), now, (), levels=(), colors=())
            return
        keys = changes.parts.keys()
        # A command that names nothing but a transition is about the whole way there.
        whole = isinstance(command, Set) and _only_times(command)
        levels = [
            key
            for key, part in changes.parts.items()
            if whole or command.brightness or not (part.look.on and before[key].look.on)
        ]
        colors = whole or not isinstance(command, Set) or command.colored or command.effect
        if isinstance(command, Set) and command.effect:
            self._replay(keys, now)
        end = self._end(command.transition, now)
        self._fade(end, now, keys, levels=levels, colors=keys if colors else ())

    def _flash(self, command: Flash, now: float) -> None:
        blinks = dict(self.show.blinks)
        for key in self.parts.named(command.light):
            look = recolored(self.scene.parts[key].look, command)
            # A flash that names its brightness is meant to be seen, whatever the master.
            level = look.brightness / 255 * (1 if command.brightness else self.master / 100)
            glow = Glow.still(self.gamut.light(solid(look, self.gamut)), self.gamut.gamma)
            blinks[key] = Blink(glow.at(level, level > 0), now, now + command.seconds)
        self.show = replace(self.show, blinks=blinks)

    def _end(self, seconds: float | None, now: float) -> float:
        return now + (self._transition if seconds is None else seconds)

    def _adopt(self, changes: Scene, now: float) -> None:
        """Take some parts into the scene, and set their clocks."""
        before, fades = self.scene.parts, dict(self.show.fades)
        self.scene = Scene({**before, **changes.parts}, changes.canvas)
        for key, part in changes.parts.items():
            old, clock = before[key], self.clocks[key]
            if part.tuning.speed != old.tuning.speed:
                self.clocks[key] = Clock.set(now, clock.at(now), part.tuning.speed)
                fades[key] = fades[key].retimed(clock, self.clocks[key])
            if part.look.effect != old.look.effect or not old.look.on:
                self.clocks[key] = Clock.set(now, 0, part.tuning.speed)
            elif part.look.effect == WRITTEN and part.text != old.text:
                reading = carried(old.text, part.text, self._surface(key), clock.at(now))
                self.clocks[key] = Clock.set(now, reading, part.tuning.speed)
        self.show = replace(self.show, fades=fades)
        # A segment that runs the strip's effect at the strip's speed keeps time with it.
        leader = next(iter(self.clocks))
        for key, part in self.scene.parts.items():
            together = self.clocks[key].rate == self.clocks[leader].rate
            if together and self._surface(key) is self.parts.whole and not _over(part, _LONG_AGO_S):
                self.clocks[key] = self.clocks[leader]

    def _replay(self, keys: Collection[str], now: float) -> None:
        for key in keys:
            part = self.scene.parts[key]
            if _over(part, self.clocks[key].at(now)):
                self.clocks[key] = Clock.set(now, 0, part.tuning.speed)

    def _fade(
        self,
        end: float,
        now: float,
        keys: Collection[str],
        *,
        levels: Collection[str],
        colors: Collection[str],
    ) -> None:
        """Fade the parts that a command reached, and any other whose effect it has altered."""
        fades = dict(self.show.fades)
        frames: dict[Motion, Glow] = {}
        for key, old in fades.items():
            if key not in keys and self.scene.parts[key].look.effect in (SOLID, PAINTED):
                continue
            target = self._target(key, old.target.layers)
            if key in levels or key in colors or target != old.target:
                draw = partial(self.show.draw_part, key, now=now, frames=frames)
                source = old.at(now).thinned(draw)
                named = {"level": key in levels, "color": key in colors}
                fades[key] = old.toward(source, target, now, end, **named)
        blinks = {key: blink for key, blink in self.show.blinks.items() if key not in keys}
        self.show = replace(self.show, fades=fades, blinks=blinks)

    def _target(self, key: str, known: Collection[Layer] = ()) -> Mix:
        """Return what a part is to show. A picture that is among the `known` stays that one."""
        look = self.scene.parts[key].look
        if not look.on:
            return Mix(0, {})
        if look.effect not in (SOLID, PAINTED):
            return Mix(look.brightness / 255, {self._motion(key): 1})
        painting = self.scene.canvas[:, self.parts.places[key]] if look.effect == PAINTED else None
        light = self.gamut.light(solid(look, self.gamut) if painting is None else painting)
        same = (it for it in known if isinstance(it, Glow) and np.array_equal(it.light, light))
        glow = next(same, None) or Glow.still(light, self.gamut.gamma)
        return Mix(look.brightness / 255, {glow: 1})

    def _motion(self, key: str) -> Motion:
        look, tuning, text, _ = part = self.scene.parts[key]
        color = solid(look, self.gamut)[:, 0].tolist() if part.moves_in_color else (1, 1, 1)
        return Motion(
            effect=look.effect,
            text=text if look.effect == WRITTEN else "",
            intensity=tuning.intensity / 100,
            color=tuple(color),
            palette=(tuning.palette == CUSTOM_PALETTE and tuning.colors) or tuning.palette,
            clock=self.clocks[key],
            surface=self._surface(key),
            gamut=self.gamut,
        )

    def _surface(self, key: str) -> Surface:
        """Return the whole picture for an effect that the strip runs, else the part's own."""
        parts = self.scene.parts
        strip = [parts[REST]] if REST in parts else parts.values()
        if len(parts) > 1 and all(_joins(parts[key], part) for part in strip):
            return self.parts.whole
        return self.parts.surfaces[key]


def _only_times(command: Set) -> bool:
    return command.to_dict().keys() - {"light", "on"} == {"transition"}


def _joins(part: Part, other: Part) -> bool:
    """Say whether a part shows the same picture as another that is lit."""
    if not other.look.on or part.look.effect != other.look.effect:
        return False
    return part.look.effect != WRITTEN or (part.across and other.across and part.text == other.text)


def _over(part: Part, reading: float) -> bool:
    """Say whether a part's effect has come to its end by this reading of its clock."""
    effect = EFFECTS.get(part.look.effect)
    return bool(effect and effect.still(reading, part.tuning.intensity / 100))
