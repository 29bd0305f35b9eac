"""The effects. Each is a pure function of time, so any frame can be drawn at any moment."""

from . import flames, motion, sky, sparks, washes, water
from .effect import Effect
from .surface import Surface

__all__ = ["EFFECTS", "Effect", "Surface"]

EFFECTS: dict[str, Effect] = {
    "aurora": Effect(sky.aurora, "aurora"),
    "breathe": Effect(washes.breathe, cyclic=True),
    "candle": Effect(flames.candle, "candle"),
    "chase": Effect(motion.chase, cyclic=True),
    "clouds": Effect(sky.clouds, "sky"),
    "color_loop": Effect(washes.color_loop, "rainbow", cyclic=True),
    "comet": Effect(motion.comet),
    "embers": Effect(flames.embers, "fire"),
    "fairy_lights": Effect(sparks.fairy_lights, "festive", cyclic=True),
    "fire": Effect(flames.fire, "fire"),
    "fireflies": Effect(sparks.fireflies, "forest"),
    "fireworks": Effect(sparks.fireworks, "festive"),
    "gradient": Effect(washes.gradient, "dusk", still=lambda _, intensity: intensity == 0),
    "heartbeat": Effect(washes.heartbeat),
    "lava": Effect(flames.lava, "lava"),
    "ocean": Effect(water.ocean, "ocean"),
    "plasma": Effect(washes.plasma, "neon", cyclic=True),
    "rain": Effect(water.rain, "ice"),
    "rainbow": Effect(washes.rainbow, "rainbow", cyclic=True),
    "ripple": Effect(water.ripple, "ocean"),
    "scanner": Effect(motion.scanner),
    "storm": Effect(sky.storm, "ice"),
    "sunrise": Effect(sky.sunrise, "dawn", still=sky.twilight_over),
    "sunset": Effect(sky.sunset, "dusk", still=sky.twilight_over),
    "twinkle": Effect(sparks.twinkle),
    "wipe": Effect(motion.wipe, cyclic=True),
}
