"""Everything that a person sets: the lights, and the presets beside them."""

from ..interface.commands import DeletePreset, Flash, Master, Preset, SavePreset
from .edits import Edit
from .engine import Lights
from .presets import Presets
from .scene import Scene

Control = Edit | Flash | Master | SavePreset | Preset | DeletePreset


class Controls:
    """Takes commands, and knows whether the lights still show the last preset."""

    def __init__(self, lights: Lights, presets: Presets, last: str | None) -> None:
        self.lights = lights
        self.presets = presets
        self.preset: str | None = None
        """The preset last saved or recalled, while the lights show it."""
        self._choose(last if last in presets.names else None)
        self._compare()

    def apply(self, command: Control, now: float) -> None:
        """Carry out a command, or raise ConfigError and change nothing."""
        match command:
            case SavePreset(name=name):
                self.presets = self.presets.with_scene(name, self.lights.scene)
                self._choose(name)
            case Preset(name=name):
                self._choose(name)
                self.lights.recall(self._chosen, command.transition, now, replay=True)
            case DeletePreset(name=name):
                self.restore(self.presets.without(name))
            case _:
                self.lights.apply(command, now)
        self._compare()

    def restore(self, presets: Presets) -> None:
        """Take these presets in place of the present ones."""
        self.presets = presets
        self._choose(self.last if self.last in presets.names else None)
        self._compare()

    def _choose(self, name: str | None) -> None:
        entry = self.presets.find(name) if name else None
        self.last = entry.name if entry else None
        scene = entry.scene if entry else Scene()
        self._chosen = scene.fitted(self.lights.parts, self.lights.gamut)

    def _compare(self) -> None:
        shown = self.last and self.lights.scene.looks_like(self._chosen, self.lights.parts)
        self.preset = self.last if shown else None
