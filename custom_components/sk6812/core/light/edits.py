"""What each command does to a scene. A command changes only what it names."""

from dataclasses import fields, replace

import numpy as np

from ..errors import ConfigError
from ..interface.commands import REST, ColorCommand, Paint, Progress, Set, Text, Tune, TuningCommand
from ..interface.state import AUTO_PALETTE, CUSTOM_PALETTE, PAINTED, SOLID, WRITTEN, Look, Tuning
from ..settings.values import Choice
from .gamut import Gamut, solid
from .paint import strokes
from .parts import Parts
from .scene import PALETTE_NAMES, Part, Scene, effect_names
from .text import MIN_ROWS

Edit = Set | Text | Tune | Paint | Progress


def edited(scene: Scene, command: Edit, parts: Parts, gamut: Gamut) -> Scene:
    """Return the parts that a command reaches as it leaves them, or raise ConfigError."""
    if isinstance(command, Paint | Progress):
        return _painted(scene, command, parts, gamut)
    effects, changed = effect_names(parts.whole.height), {}
    if isinstance(command, Text):
        _check_room(command.light, parts)
    for key in parts.named(command.light):
        part = scene.parts[key]
        part = part._replace(tuning=_tuned(part.tuning, command))
        if isinstance(command, Set):
            part = _set(part, command, effects)
        elif isinstance(command, Text):
            part = _written(part, command)
        changed[key] = part.fitted(effects, gamut)
    return Scene(changed, scene.canvas)


def recolored(look: Look, command: ColorCommand) -> Look:
    """Return the look with the command's colour and brightness, where it has them."""
    if command.colored:
        look = replace(look, rgb=command.rgb, rgbw=command.rgbw, kelvin=command.kelvin)
    return replace(look, brightness=command.brightness or look.brightness)


def _pick(key: str, value: str, names: tuple[str, ...]) -> str:
    try:
        return Choice(names).parse(value)
    except ConfigError as error:
        raise ConfigError(f"{key} {error}", key) from None


def _tuned(tuning: Tuning, command: TuningCommand) -> Tuning:
    given = {field.name: getattr(command, field.name) for field in fields(Tuning)}
    if command.palette:
        given["palette"] = _pick("palette", command.palette, PALETTE_NAMES)
    elif command.colors:
        given["palette"] = CUSTOM_PALETTE
    changes = {key: value for key, value in given.items() if value is not None}
    return replace(tuning, **changes) if changes else tuning


def _set(part: Part, command: Set, effects: tuple[str, ...]) -> Part:
    effect = part.look.effect
    if command.effect:
        effect = _pick("effect", command.effect, effects)
    elif command.colored and not part.moves_in_color:
        effect = SOLID  # A colour that the running effect would hide ends that effect.
    return part._replace(look=replace(recolored(part.look, command), on=command.on, effect=effect))


def _check_room(light: str | None, parts: Parts) -> None:
    parts.named(light)
    rows = parts.surfaces.get(light or REST, parts.whole).height
    if rows < MIN_ROWS:
        raise ConfigError(
            f"text needs a matrix of at least {MIN_ROWS} rows, and this light has {rows}. "
            "Give the strip a layout, or write on a taller segment.",
            "light",
        )


def _written(part: Part, command: Text) -> Part:
    tuning = part.tuning
    if command.colored and not (command.palette or command.colors):
        tuning = replace(tuning, palette=AUTO_PALETTE)
    look = replace(recolored(part.look, command), on=True, effect=WRITTEN)
    return Part(look, tuning, command.text, across=command.light is None)


def _painted(scene: Scene, command: Paint | Progress, parts: Parts, gamut: Gamut) -> Scene:
    allowed = parts.named(command.light)
    counted = parts.places.get(command.light or REST, np.arange(parts.pixels))
    levels, touched = np.zeros_like(scene.canvas), np.zeros(parts.pixels, bool)
    levels[:, counted], touched[counted] = strokes(command, len(counted), gamut)
    canvas, changed = scene.canvas.copy(), {}
    for key in allowed:
        own, look = parts.own(key), scene.parts[key].look
        if not len(hit := own[touched[own]]):
            continue
        if not (look.on and look.effect == PAINTED):
            canvas[:, own] = solid(look, gamut) if look.on and look.effect == SOLID else 0
        canvas[:, hit] = levels[:, hit]
        brightness = command.brightness or look.brightness
        look = replace(look, on=True, effect=PAINTED, brightness=brightness)
        changed[key] = scene.parts[key]._replace(look=look)
    return Scene(changed, canvas)
