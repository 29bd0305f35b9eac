"""Short films of effects, for a screen."""

import numpy as np

from ..interface.state import AUTO_PALETTE
from .effects import EFFECTS, Surface
from .palettes import PaletteChoice

RATE_HZ = 15
FRAMES = 60
AMBER = (1.0, 0.6, 0.2)

# The end fades into what came before the start, over this many frames.
_OVERLAP = 8
_USUAL_START_S = 21.0
# Where a film starts and how much it covers, in seconds, for effects that are slow or play once,
# or whose own period closes the loop.
_CUTS_S = {
    "blend": (30, 30),
    "breathe": (11, 5.5),
    "color_loop": (36, 18),
    "comet": (9, 4.5),
    "contours": (21, 9),
    "curtain": (0, 4),
    "galaxy": (6, 6),
    "gradient": (20, 20),
    "heartbeat": (6, 3.6),
    "helix": (14, 14),
    "kaleidoscope": (21, 12),
    "lava": (21, 12),
    "radar": (20, 5),
    "rainbow": (9, 9),
    "scanner": (5, 5),
    "shimmer": (21, 8),
    "stairs": (0, 5.5),
    "storm": (1, 4),
    "sunrise": (0, 72),
    "sunset": (0, 72),
    "wipe": (8, 8),
}


def sample(
    effect: str,
    width: int,
    height: int,
    palette: PaletteChoice = AUTO_PALETTE,
    color: tuple[float, float, float] = AMBER,
) -> bytes:
    """Return FRAMES frames to loop at RATE_HZ, each a red, green and blue byte a pixel."""
    surface, render = Surface.grid(width, height), EFFECTS[effect].render
    start_s, span_s = _CUTS_S.get(effect, (_USUAL_START_S, FRAMES / RATE_HZ))
    times = np.maximum(start_s + np.arange(-_OVERLAP, FRAMES) * (span_s / FRAMES), 0)
    frames = np.array([render(surface, time, 0.5, color, palette).T for time in times.tolist()])
    before, film = frames[:_OVERLAP], frames[_OVERLAP:]
    share = np.linspace(0, 1, _OVERLAP + 1)[1:, None, None]
    film[-_OVERLAP:] += (before - film[-_OVERLAP:]) * share
    return bytes(np.rint(film * 255).astype(np.uint8))
