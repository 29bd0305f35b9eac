"""The slots of mode "effects": what their values mean, and the cue that they give a light."""

from typing import NamedTuple, TypeAlias

from ..interface.state import AUTO_PALETTE, SOLID

# Desks store these values in their shows, so a new name goes last and none is ever removed.
EFFECT_TABLE = (
    SOLID,
    *("aurora", "breathe", "candle", "chase", "clouds", "color_loop", "comet", "embers"),
    *("fairy_lights", "fire", "fireflies", "fireworks", "gradient", "heartbeat", "lava", "ocean"),
    *("plasma", "rain", "rainbow", "ripple", "scanner", "storm", "sunrise", "sunset", "twinkle"),
    *("wipe", "balloons", "bubbles", "code_rain", "contours", "fountain", "galaxy", "helix"),
    *("kaleidoscope", "radar", "snow", "starfield", "tiles", "blend", "curtain", "meteors"),
    *("pendulums", "shimmer", "stairs"),
)
PALETTE_TABLE = (
    AUTO_PALETTE,
    *("aurora", "autumn", "candle", "dawn", "dusk", "festive", "fire", "forest", "ice", "lava"),
    *("neon", "ocean", "pastel", "rainbow", "rose", "sky", "iris"),
)
_STEP = 3  # Values a name: the fewest that a desk which counts in percent cannot step over.
_LAST_PRESET = 100

Ranges: TypeAlias = tuple[tuple[int, int, str], ...]
"""The first and last value of each thing that a slot can choose, and its name."""


def _ranges(table: tuple[str, ...]) -> Ranges:
    return tuple((at * _STEP, (at + 1) * _STEP - 1, name) for at, name in enumerate(table))


RANGES: dict[str, Ranges] = {
    "effect": _ranges(EFFECT_TABLE),
    "palette": _ranges(PALETTE_TABLE),
    "preset": ((0, 0, "none"), (1, _LAST_PRESET, "the preset with this number")),
}
DEFAULTS = {"speed": 128, "intensity": 128}


class Cue(NamedTuple):
    """What a desk asks of one light."""

    light: str
    brightness: int  # 0 is dark.
    rgbw: tuple[int, ...]
    effect: str
    speed: int  # In percent, as is the intensity.
    intensity: int
    palette: str
    preset: int  # From 1, in the order of saving; 0 is none.


def read_cue(light: str, block: bytes) -> Cue:
    """Read a light's slots. A value that no table has yet counts as 0."""
    dimmer, *rgbw, effect, speed, intensity, palette, preset = block
    return Cue(
        light=light,
        brightness=dimmer,
        rgbw=tuple(rgbw),
        effect=_chosen(EFFECT_TABLE, effect),
        speed=round(speed * 100 / 255),
        intensity=round(intensity * 100 / 255),
        palette=_chosen(PALETTE_TABLE, palette),
        preset=preset if preset <= _LAST_PRESET else 0,
    )


def _chosen(table: tuple[str, ...], value: int) -> str:
    return table[value // _STEP if value < len(table) * _STEP else 0]
