"""Turns commands into looks, and looks into a show."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from ..arrays import Planes
from ..errors import ConfigError
from ..interface.commands import REST, ColorCommand, Flash, LightCommand, Paint, Progress, Set, Tune
from ..interface.state import AUTO_PALETTE, PAINTED, SOLID, Look, Tuning
from ..settings.strip import StripConfig
from ..settings.values import Choice, quote
from .effects import EFFECTS
from .fade import Fade, Layer, Mix, Motion
from .gamut import Gamut, effect_color, solid
from .paint import strokes
from .palettes import PALETTES
from .show import Blink, EffectClock, Show

EFFECT_NAMES = (SOLID, *sorted(EFFECTS), PAINTED)
PALETTE_NAMES = (AUTO_PALETTE, *sorted(PALETTES))
_LONG_AGO_S = 3600.0


def _pick(key: str, value: str, names: tuple[str, ...]) -> str:
    try:
        return Choice(names).parse(value)
    except ConfigError as error:
        raise ConfigError(f"{key} {error}", key) from None


def _rate(speed: int) -> float:
    return float(10 ** (speed / 50 - 1))


def _recolored(look: Look, command: ColorCommand) -> Look:
    """Return the look with the command's colour and brightness, where it has them."""
    if command.rgb or command.rgbw or command.kelvin:
        look = replace(look, rgb=command.rgb, rgbw=command.rgbw, kelvin=command.kelvin)
    return replace(look, brightness=command.brightness or look.brightness)


class Lights:
    """The parts of one strip: its segments, and the rest.

    Once fades end, the pixels follow from the looks, tuning and canvas alone, not from the order of
    the commands that led there. That is what lets a scene restore them.
    """

    def __init__(
        self,
        config: StripConfig,
        gamut: Gamut,
        *,
        looks: Mapping[str, Look],
        tuning: Tuning,
        canvas: Planes,
        now: float,
    ) -> None:
        self._config = config
        self._gamut = gamut
        self._segments = {segment.key: segment for segment in config.segment}
        places = {key: slice(part.start, part.stop) for key, part in self._segments.items()}
        if sum(segment.pixels for segment in config.segment) < config.pixels:
            places = {REST: slice(0, config.pixels), **places}
        self._owners = np.empty(config.pixels, np.intp)
        for number, place in enumerate(places.values()):
            self._owners[place] = number
        # Restored effects began long ago, or a restart at night would replay a sunset's daylight.
        self._began = dict.fromkeys(places, -_LONG_AGO_S)
        # A new segment starts out as the pixels that it took over.
        self.looks = {key: looks.get(key) or looks.get(REST) or Look() for key in places}
        self.tuning = tuning
        self.canvas = canvas
        clock = EffectClock(now, 0, _rate(tuning.speed))
        self.show = Show(config.pixels, gamut, places, {}, {}, clock)
        targets = {key: self._target(key) for key in places}
        fades = {key: Fade(target, target, now, now) for key, target in targets.items()}
        self.show = replace(self.show, fades=fades)

    def apply(self, command: LightCommand | Tune, now: float) -> None:
        """Carry out a command, or raise ConfigError and change nothing."""
        match command:
            case Set():
                self._fade(self._set(command, now), command.transition, now)
            case Paint() | Progress():
                self._fade(self._paint(command), command.transition, now)
            case Flash():
                self._flash(command, now)
            case Tune():
                self._tune(command, now)
                self._fade((), None, now)

    def _parts(self, light: str | None) -> list[str]:
        if light not in (None, REST, *self._segments):
            known = ", ".join(map(repr, self._segments)) or "none"
            raise ConfigError(
                f"there is no segment {quote(light)}. This strip has {known}.", "light"
            )
        return [key for key in self.looks if light in (None, key)]

    def _set(self, command: Set, now: float) -> list[str]:
        parts = self._parts(command.light)
        asked = command.effect and _pick("effect", command.effect, EFFECT_NAMES)
        colored = command.rgb or command.rgbw or command.kelvin
        for key in parts:
            old = self.looks[key]
            # A colour that the running effect would hide ends that effect.
            effect = asked or (SOLID if colored and not self._colored(old) else old.effect)
            self.looks[key] = replace(_recolored(old, command), on=command.on, effect=effect)
            if effect != old.effect or not old.on:
                self._began[key] = self.show.clock.at(now)
        return parts

    def _colored(self, look: Look) -> bool:
        """Say whether a look runs an effect that follows its colour."""
        effect = EFFECTS.get(look.effect)
        return bool(effect and effect.uses_color and self.tuning.palette == AUTO_PALETTE)

    def _paint(self, command: Paint | Progress) -> list[str]:
        allowed = self._parts(command.light)
        indexes = np.arange(self._config.pixels)
        if segment := self._segments.get(command.light or REST):
            indexes = indexes[segment.start : segment.stop][:: -1 if segment.reverse else 1]
        levels, touched = strokes(command, len(indexes), self._gamut)
        owners = self._owners[indexes]
        parts = []
        for number, (key, look) in enumerate(self.looks.items()):
            own = touched & (owners == number)
            if key not in allowed or not own.any():
                continue
            if not (look.on and look.effect == PAINTED):
                plain = look.on and look.effect == SOLID
                self.canvas[:, self._owners == number] = solid(look, self._gamut) if plain else 0
            self.canvas[:, indexes[own]] = levels[:, own]
            brightness = command.brightness or look.brightness
            self.looks[key] = replace(look, on=True, effect=PAINTED, brightness=brightness)
            parts.append(key)
        return parts

    def _flash(self, command: Flash, now: float) -> None:
        blinks = dict(self.show.blinks)
        for key in self._parts(command.light):
            look = _recolored(self.looks[key], command)
            levels = solid(look, self._gamut) * (look.brightness / 255)
            blinks[key] = Blink(levels, now, now + command.seconds)
        self.show = replace(self.show, blinks=blinks)

    def _tune(self, command: Tune, now: float) -> None:
        changes = command.to_dict()
        if command.palette:
            changes["palette"] = _pick("palette", command.palette, PALETTE_NAMES)
        self.tuning = replace(self.tuning, **changes)
        clock = EffectClock(now, self.show.clock.at(now), _rate(self.tuning.speed))
        self.show = replace(self.show, clock=clock)

    def _fade(self, parts: Collection[str], seconds: float | None, now: float) -> None:
        """Fade these parts to their looks, and any other whose effect the command has altered."""
        end = now + (self._config.transition if seconds is None else seconds)
        draw_motion = self.show.motions(now)
        fades = dict(self.show.fades)
        for key, old in fades.items():
            if key in parts or self._layers(key) != old.target.layers:
                source = old.at(now).thinned(draw_motion)
                own_end = end if key in parts else max(end, old.end)
                fades[key] = Fade(source, self._target(key), now, own_end)
        blinks = {key: blink for key, blink in self.show.blinks.items() if key not in parts}
        self.show = replace(self.show, fades=fades, blinks=blinks)

    def _target(self, key: str) -> Mix:
        look = self.looks[key]
        if look.on and look.effect == SOLID:
            return Mix(solid(look, self._gamut) * (look.brightness / 255))
        if look.on and look.effect == PAINTED:
            return Mix(self.canvas[:, self.show.places[key]] * (look.brightness / 255))
        return Mix(np.zeros((self._gamut.colors, 1), np.float32), self._layers(key))

    def _layers(self, key: str) -> dict[Layer, float]:
        look, place = self.looks[key], self.show.places[key]
        if not look.on or look.effect not in EFFECTS:
            return {}
        # An effect that the strip runs is one picture across it; a segment's own fits the segment.
        strip = [REST] if REST in self.looks else list(self.looks)
        shared = all(self.looks[k].on and self.looks[k].effect == look.effect for k in strip)
        if key == REST or (shared and len(self.looks) > 1):
            began, pixels, reverse = self._began[strip[0]], self._config.pixels, False
        else:
            segment = self._segments[key]
            began, pixels, reverse = self._began[key], segment.pixels, segment.reverse
            place = slice(0, pixels)
        color = effect_color(look, self._gamut) if self._colored(look) else (1, 1, 1)
        intensity, palette = self.tuning.intensity / 100, self.tuning.palette
        motion = Motion(look.effect, began, pixels, reverse, intensity, color, palette)
        return {Layer(motion, place.start, place.stop): look.brightness / 255}
