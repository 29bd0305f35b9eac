"""A scene as data fit for JSON, for the saved state and for presets."""

import zlib
from base64 import b64decode, b64encode
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Planes
from ..interface.commands import MESSAGE
from ..interface.state import Look, Tuning
from ..settings.strip import MAX_SEGMENTS
from ..settings.values import MAX_PIXELS, Number
from .scene import Part, Scene

DAMAGE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, zlib.error)
"""What reading damaged data can raise."""


def dump_scene(scene: Scene) -> dict[str, Any]:
    """Return a scene's data. `tuning` is for every part that `tunings` leaves out."""
    parts = scene.parts
    # The first release reads `tuning` too, and knows no `colors`.
    common = replace(next(iter(parts.values()), Part()).tuning, colors=None)
    return {
        "looks": {key: part.look.to_dict() for key, part in parts.items()},
        "tuning": common.to_dict(),
        "tunings": {key: p.tuning.to_dict() for key, p in parts.items() if p.tuning != common},
        "texts": {key: part.text for key, part in parts.items() if part.text},
        "texts_across": [key for key, part in parts.items() if part.across],
        **dump_canvas(scene.canvas),
    }


def load_scene(data: Any) -> Scene:
    """Read what `dump_scene` gives, or raise one of DAMAGE."""
    tunings, texts = data.get("tunings", {}), data.get("texts", {})
    common = Tuning.from_dict(data["tuning"])
    if len(data["looks"]) > MAX_SEGMENTS + 1:
        raise ValueError("too many lights")
    parts = {
        key: Part(
            Look.from_dict(look),
            Tuning.from_dict(tunings[key]) if key in tunings else common,
            MESSAGE.parse(texts.get(key, "")),
            key in data.get("texts_across", ()),
        )
        for key, look in data["looks"].items()
    }
    return Scene(parts, load_canvas(data))


def dump_canvas(levels: Planes) -> dict[str, Any]:
    """Return levels from 0 to 1 as rows of 16-bit numbers, deflated, in base64."""
    packed = zlib.compress(np.rint(levels * 65535).astype("<u2").tobytes(), 1)
    return {"canvas_colors": len(levels), "canvas": b64encode(packed).decode()}


def load_canvas(data: Any) -> Planes:
    """Read what `dump_canvas` gives."""
    levels = zlib.decompressobj().decompress(b64decode(data["canvas"]), 8 * MAX_PIXELS)
    colors = int(Number(3, 4).parse(data["canvas_colors"]))
    canvas: Planes = np.frombuffer(levels, "<u2").reshape(colors, -1) / np.float32(65535)
    return canvas
