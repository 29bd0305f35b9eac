"""Running fades and effects as data fit for JSON, so that they go on after a reload.

The times are monotonic, so the data is good only until the machine reboots.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from .dimming import Glow
from .engine import Lights
from .fade import Fade, Layer, Mix
from .motion import Clock, Motion
from .scene import Scene, fitted_canvas
from .scene_data import dump_canvas, load_canvas
from .show import Ramp

_SHORTEST_S = 1.0  # A fade with less left than this is not worth a write.


def dump_running(lights: Lights, now: float) -> dict[str, Any]:
    """Return what is under way. It stays the same until a command comes or a fade ends."""
    show, soon = lights.show, now + _SHORTEST_S
    data = {
        "clocks": {
            key: list(lights.clocks[key])
            for key, fade in show.fades.items()
            if any(isinstance(layer, Motion) for layer in fade.target.layers)
        },
        "fades": {
            key: _dump_fade(fade, key, lights)
            for key, fade in show.fades.items()
            if fade.end > soon
        },
        "master": list(show.master) if show.master.end > soon else None,
    }
    return {key: value for key, value in data.items() if value}


def load_clocks(data: Any) -> dict[str, Clock]:
    """Return the clocks of the effects that were running."""
    return {key: Clock(*map(float, clock)) for key, clock in data.get("clocks", {}).items()}


def resume_fades(lights: Lights, data: Any, before: Scene, now: float) -> None:
    """Put lights back on their way. `before` is the scene as it was saved."""
    fades = dict(lights.show.fades)
    for key, resting in fades.items():
        if saved := data.get("fades", {}).get(before.heir_of(key)):
            layers: dict[Layer, float] = {}
            for layer in saved["layers"]:
                loaded = _load_layer(layer, key, lights) or next(iter(resting.target.layers))
                layers[loaded] = float(layer["weight"])
            source = Mix(float(saved["level"]), layers)
            fades[key] = Fade(source, resting.target, *map(float, saved["times"]))
    master = Ramp(*map(float, data.get("master", lights.show.master)))
    show = replace(lights.show, fades=fades, master=master)
    show.draw(now)  # Damage must come to light here, and not in the output thread.
    lights.show = show


def _dump_fade(fade: Fade, key: str, lights: Lights) -> dict[str, Any]:
    return {
        "times": [fade.start, fade.level_end, fade.color_end],
        "level": fade.source.level,
        "layers": [
            {"weight": weight}
            | ({} if layer in fade.target.layers else _dump_layer(layer, key, lights))
            for layer, weight in fade.source.layers.items()
        ],
    }


def _dump_layer(layer: Layer, key: str, lights: Lights) -> dict[str, Any]:
    if isinstance(layer, Glow):
        levels = own = np.minimum(lights.gamut.levels(layer.light), 1)
        if own.shape[1] > 1:  # A painting keeps its place in the picture, wherever the parts move.
            levels = np.zeros_like(lights.scene.canvas)
            levels[:, lights.parts.places[key]] = own
        return dump_canvas(levels)
    palette = layer.palette
    return {
        "effect": layer.effect,
        "text": layer.text,
        "intensity": layer.intensity,
        "color": list(layer.color),
        "palette": palette if isinstance(palette, str) else [list(color) for color in palette],
        "clock": list(layer.clock),
        "whole": layer.surface is lights.parts.whole,
    }


def _load_layer(data: Any, key: str, lights: Lights) -> Layer | None:
    """Return None for the layer that the fade is heading for."""
    gamut, parts = lights.gamut, lights.parts
    if "canvas" in data:
        levels = load_canvas(data)
        if levels.shape[1] > 1:
            levels = fitted_canvas(levels, parts, gamut)[:, parts.places[key]]
        return Glow.still(gamut.light(levels), gamut.gamma)
    if "effect" not in data:
        return None
    palette = data["palette"]
    return Motion(
        effect=data["effect"],
        text=data["text"],
        intensity=data["intensity"],
        color=tuple(data["color"]),
        palette=palette if isinstance(palette, str) else tuple(map(tuple, palette)),
        clock=Clock(*data["clock"]),
        surface=parts.whole if data["whole"] else parts.surfaces[key],
        gamut=gamut,
    )
