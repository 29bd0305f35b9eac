"""What a strip remembers across a restart, and the data that hosts store for it."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any
from uuid import uuid4

from ..errors import ConfigError
from ..interface.commands import PERCENT, REST
from ..light.controls import Controls
from ..light.engine import Lights
from ..light.fade_data import dump_running, load_clocks, resume_fades
from ..light.gamut import Gamut
from ..light.presets import Presets
from ..light.scene import Part, Scene
from ..light.scene_data import DAMAGE, dump_scene, load_scene
from ..settings.strip import StripConfig
from ..settings.values import Flag, Number, quote

VERSION = 1
"""Keys are only added, each with a default, so any release opens what another wrote."""


@cache
def _boot() -> str:
    """Return what tells this run of the monotonic clock from any other."""
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return str(uuid4())


@dataclass(frozen=True, kw_only=True)
class Saved:
    """A strip's memory."""

    scene: Scene = field(default_factory=Scene)
    master: int = 100
    presets: Presets = field(default_factory=Presets)
    preset: str | None = None
    running: dict[str, Any] = field(default_factory=dict)  # Fades and effects under way.
    live_allowed: bool = True
    energy_wh: float = 0.0

    @classmethod
    def of(cls, controls: Controls, now: float, *, live_allowed: bool, energy_wh: float) -> "Saved":
        """Return the memory of a running strip."""
        return cls(
            scene=controls.lights.scene,
            master=controls.lights.master,
            presets=controls.presets,
            preset=controls.last,
            running=dump_running(controls.lights, now),
            live_allowed=live_allowed,
            energy_wh=energy_wh,
        )

    def wake(self, config: StripConfig, gamut: Gamut, now: float, *, resume: bool) -> Controls:
        """Return the lights as they were, as far as the settings and `power_on` let them be."""
        scene, running = self.scene, self.running if self.running.get("boot") == _boot() else {}
        if config.power_on != "restore" and not resume:
            on, running = config.power_on == "on", {}
            parts = {
                key: part._replace(look=replace(part.look, on=on))
                for key, part in (scene.parts or {REST: Part()}).items()
            }
            scene = replace(scene, parts=parts)
        clocks = {}
        with suppress(*DAMAGE):  # Only the way there is lost, here and below.
            clocks = load_clocks(running) if resume else {}
        lights = Lights(config, gamut, scene, now, master=self.master, clocks=clocks)
        with suppress(*DAMAGE, StopIteration):
            resume_fades(lights, running, scene, now)
        return Controls(lights, self.presets, self.preset)

    def dump(self) -> dict[str, Any]:
        """Return data fit for JSON."""
        return {
            "version": VERSION,
            **dump_scene(self.scene),
            "master": self.master,
            "presets": self.presets.dump(),
            "preset": self.preset,
            "running": self.running and {"boot": _boot(), **self.running},
            "live_allowed": self.live_allowed,
            "energy_wh": self.energy_wh,
        }

    @classmethod
    def load(cls, data: Any) -> "Saved":
        """Read what `dump` gives, or raise ConfigError."""
        try:
            if data["version"] != VERSION:
                raise ValueError(f"this release cannot read version {quote(data['version'])}")
            return cls(
                scene=load_scene(data),
                master=int(PERCENT.parse(data.get("master", 100))),
                presets=Presets.load(data.get("presets", [])),
                preset=data.get("preset"),
                running=dict(data.get("running", {})),
                live_allowed=Flag().parse(data["live_allowed"]),
                energy_wh=Number(0, 1e15, whole=False).parse(data["energy_wh"]),
            )
        except DAMAGE as error:
            raise ConfigError(f"the saved state is damaged ({error!r}). Remove it.") from None
