"""Short films of effects, for a screen."""

import numpy as np

from ..interface.state import AUTO_PALETTE
from .effects import EFFECTS, Surface
from .palettes import PaletteChoice

RATE_HZ = 15
FRAMES = 60
AMBER = (1.0, 0.6, 0.2)


def sample(
    effect: str,
    width: int,
    height: int,
    palette: PaletteChoice = AUTO_PALETTE,
    color: tuple[float, float, float] = AMBER,
) -> bytes:
    """Return FRAMES frames to loop at RATE_HZ, each a red, green and blue byte a pixel."""
    surface, render = Surface.grid(width, height), EFFECTS[effect].render
    frames = [render(surface, frame / RATE_HZ, 0.5, color, palette).T for frame in range(FRAMES)]
    return np.rint(np.array(frames) * 255).astype(np.uint8).tobytes()
