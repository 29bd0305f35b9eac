"""Surfaces, and effects drawn on them over time."""

from pathlib import Path

import numpy as np

from sk6812.interface.state import AUTO_PALETTE
from sk6812.light.effects import EFFECTS, Surface

AMBER = (1.0, 0.6, 0.2)
STRIP = Surface.line(60)
SQUARE, WIDE, TALL = Surface.grid(16, 16), Surface.grid(32, 8), Surface.grid(8, 32)
RELEASED = dict(np.load(Path(__file__).with_name("released_strips.npz")))
"""A few frames of each effect on a strip, as commit 4ff7bcc drew them."""


def tree(pixels=200, width=60, height=90):
    """A map of pixels strewn over a triangle."""
    down, across = np.random.default_rng(1).random((2, pixels))
    down = np.sqrt(down)
    across = 0.5 + (across - 0.5) * down
    return Surface(width, height, (across * width).astype(np.intp), (down * height).astype(np.intp))


def film(name, times, surface=STRIP, intensity=0.5, color=AMBER, palette=AUTO_PALETTE):
    """Frames shaped (times, colours, pixels)."""
    render = EFFECTS[name].render
    return np.array([render(surface, float(time), intensity, color, palette) for time in times])


def minute(name, surface=STRIP, **options):
    return film(name, np.linspace(0, 60, 140), surface, **options)
