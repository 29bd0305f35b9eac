"""The effects. Each is a pure function of time, so any frame can be drawn at any moment."""

from . import falling, flames, geometry, motion, rooms, sky, space, sparks, washes, water
from .effect import Effect
from .surface import Heading, Surface

__all__ = ["EFFECTS", "Effect", "Surface"]

_UP, _RIGHT = Heading.UP, Heading.RIGHT

EFFECTS: dict[str, Effect] = {
    "aurora": Effect(sky.aurora, "aurora", _RIGHT),
    "balloons": Effect(falling.balloons, "festive", _UP, cyclic=True),
    "blend": Effect(rooms.blend, "iris"),
    "breathe": Effect(washes.breathe, cyclic=True),
    "bubbles": Effect(water.bubbles, "ocean", _UP),
    "candle": Effect(flames.candle, "candle", _UP),
    "chase": Effect(motion.chase, cyclic=True),
    "clouds": Effect(sky.clouds, "sky", _RIGHT),
    "code_rain": Effect(falling.code_rain, "forest", _UP),
    "color_loop": Effect(washes.color_loop, "rainbow", cyclic=True),
    "comet": Effect(motion.comet),
    "contours": Effect(geometry.contours, "aurora"),
    "curtain": Effect(rooms.curtain, heading=_RIGHT, still=rooms.curtain_open),
    "embers": Effect(flames.embers, "fire"),
    "fairy_lights": Effect(sparks.fairy_lights, "festive", cyclic=True),
    "fire": Effect(flames.fire, "fire", _UP),
    "fireflies": Effect(sparks.fireflies, "forest"),
    "fireworks": Effect(sparks.fireworks, "festive"),
    "fountain": Effect(water.fountain, "ocean", _RIGHT),
    "galaxy": Effect(space.galaxy, "dusk", _RIGHT),
    "gradient": Effect(washes.gradient, "dusk", still=lambda _, intensity: intensity == 0),
    "heartbeat": Effect(washes.heartbeat, heading=_RIGHT),
    "helix": Effect(geometry.helix, "neon"),
    "kaleidoscope": Effect(geometry.kaleidoscope, "neon", cyclic=True),
    "lava": Effect(flames.lava, "lava", _UP),
    "meteors": Effect(falling.meteors, "dawn", _UP),
    "ocean": Effect(water.ocean, "ocean", _RIGHT),
    "pendulums": Effect(geometry.pendulums, "neon"),
    "plasma": Effect(washes.plasma, "neon", cyclic=True),
    "radar": Effect(geometry.radar, "forest", _RIGHT),
    "rain": Effect(water.rain, "ice", _UP),
    "rainbow": Effect(washes.rainbow, "rainbow", cyclic=True),
    "ripple": Effect(water.ripple, "ocean"),
    "scanner": Effect(motion.scanner),
    "shimmer": Effect(rooms.shimmer),
    "snow": Effect(falling.snow, "ice", _UP),
    "stairs": Effect(rooms.stairs, heading=_UP, still=rooms.stairs_climbed),
    "starfield": Effect(space.starfield, "ice"),
    "storm": Effect(sky.storm, "ice", _RIGHT),
    "sunrise": Effect(sky.sunrise, "dawn", _RIGHT, still=sky.twilight_over),
    "sunset": Effect(sky.sunset, "dusk", _RIGHT, still=sky.twilight_over),
    "tiles": Effect(geometry.tiles, "dusk"),
    "twinkle": Effect(sparks.twinkle),
    "wipe": Effect(motion.wipe, cyclic=True),
}
