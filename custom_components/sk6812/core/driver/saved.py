"""What a strip remembers across a restart, and the data that hosts store for it."""

import zlib
from base64 import b64decode, b64encode
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..arrays import Planes
from ..errors import ConfigError
from ..interface.state import AUTO_PALETTE, SOLID, Look, Tuning
from ..light.engine import EFFECT_NAMES, PALETTE_NAMES
from ..settings.dmx import MAX_PIXELS
from ..settings.values import Flag, Number, quote

VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Saved:
    """A strip's memory."""

    looks: dict[str, Look] = field(default_factory=dict)
    tuning: Tuning = field(default_factory=Tuning)
    canvas: Planes = field(default_factory=lambda: np.zeros((3, 0), np.float32))
    live_allowed: bool = True
    energy_wh: float = 0.0

    def dump(self) -> dict[str, Any]:
        """Return data fit for JSON. The canvas is rows of 16-bit levels, deflated, in base64."""
        levels = np.rint(self.canvas * 65535).astype("<u2").tobytes()
        return {
            "version": VERSION,
            "looks": {key: look.to_dict() for key, look in self.looks.items()},
            "tuning": self.tuning.to_dict(),
            "canvas_colors": len(self.canvas),
            "canvas": b64encode(zlib.compress(levels, 1)).decode(),
            "live_allowed": self.live_allowed,
            "energy_wh": self.energy_wh,
        }

    @classmethod
    def load(cls, data: Any) -> "Saved":
        """Read what `dump` gives, or raise ConfigError."""
        try:
            if data["version"] != VERSION:
                raise ValueError(f"this release cannot read version {quote(data['version'])}")
            levels = zlib.decompressobj().decompress(b64decode(data["canvas"]), 8 * MAX_PIXELS)
            colors = int(Number(3, 4).parse(data["canvas_colors"]))
            tuning = Tuning.from_dict(data["tuning"])
            looks = {key: Look.from_dict(look) for key, look in data["looks"].items()}
            return cls(
                looks={
                    key: look if look.effect in EFFECT_NAMES else replace(look, effect=SOLID)
                    for key, look in looks.items()
                },
                tuning=tuning
                if tuning.palette in PALETTE_NAMES
                else replace(tuning, palette=AUTO_PALETTE),
                canvas=np.frombuffer(levels, "<u2").reshape(colors, -1) / np.float32(65535),
                live_allowed=Flag().parse(data["live_allowed"]),
                energy_wh=Number(0, 1e15, whole=False).parse(data["energy_wh"]),
            )
        except (AttributeError, LookupError, TypeError, ValueError, zlib.error) as error:
            raise ConfigError(f"the saved state is damaged ({error!r}). Remove it.") from None
