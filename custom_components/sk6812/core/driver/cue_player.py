"""Plays a desk's cues on lights of its own, so that the strip's own looks stay as they were."""

from dataclasses import replace

import numpy as np

from ..arrays import Planes
from ..dmx import Cue
from ..interface.state import Look, Tuning
from ..light.engine import Lights
from ..light.gamut import Gamut
from ..light.presets import Presets
from ..light.scene import Part, Scene
from ..settings.strip import StripConfig


class CuePlayer:
    """The lights as a desk in mode "effects" has them. Only the output thread uses it."""

    def __init__(self, config: StripConfig, gamut: Gamut, now: float) -> None:
        self._lights = Lights(config, gamut, Scene(), now)
        self._played: tuple[tuple[Cue, ...], Presets] | None = None
        self.driven = np.zeros(config.picture.pixels, bool)
        """The pixels that have a cue."""
        self._lit = self.driven

    def draw(self, cues: tuple[Cue, ...], presets: Presets, now: float) -> tuple[Planes, bool]:
        """Return the light of these cues, and whether it moves."""
        if (cues, presets) != self._played:
            self._played = cues, presets
            self._take(cues, presets, now)
        show = self._lights.show
        return show.draw(now) * self._lit, show.moving(now) and bool(self._lit.any())

    def _take(self, cues: tuple[Cue, ...], presets: Presets, now: float) -> None:
        lights = self._lights
        places, gamut = lights.parts, lights.gamut
        scenes = {
            number: presets.entries[number - 1].scene.fitted(places, gamut)
            for number in {cue.preset for cue in cues}
            if 0 < number <= len(presets.entries)
        }
        parts = dict.fromkeys(places.places, Part())
        canvas = lights.scene.canvas.copy()
        self.driven, self._lit = np.zeros((2, places.pixels), bool)
        for cue in cues:
            own, part = places.own(cue.light), _part(cue)
            if scene := scenes.get(cue.preset):
                part, canvas[:, own] = scene.parts[cue.light], scene.canvas[:, own]
            # A dimmer at zero hides a light that stays on, so that its effect keeps time.
            brightness = max(round(part.look.brightness * cue.brightness / 255), 1)
            parts[cue.light] = part._replace(look=replace(part.look, brightness=brightness))
            self.driven[own], self._lit[own] = True, cue.brightness > 0
        lights.recall(Scene(parts, canvas).fitted(places, gamut), 0, now, replay=False)


def _part(cue: Cue) -> Part:
    tuning = Tuning(speed=cue.speed, intensity=cue.intensity, palette=cue.palette)
    return Part(Look(on=True, rgbw=cue.rgbw, effect=cue.effect), tuning)
