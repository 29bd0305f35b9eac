"""Effects know which way is up, and what is near what."""

import tracemalloc

import numpy as np
import pytest

from sk6812.light.effects import EFFECTS, Surface
from tests.core.light.films import SQUARE, TALL, WIDE, film, minute, tree

each_matrix = pytest.mark.parametrize(
    "surface", [SQUARE, WIDE, TALL], ids=["square", "wide", "tall"]
)
# These are the same from one edge to the other by design.
BARS = ("breathe", "color_loop", "curtain", "scanner", "stairs")


def pictures(name, times, surface, **options):
    """Brightness shaped (times, rows, columns)."""
    frames = film(name, times, surface, **options).sum(axis=1)
    return frames.reshape(-1, surface.height, surface.width)


@each_matrix
@pytest.mark.parametrize("name", [name for name in EFFECTS if name not in BARS])
def test_a_picture_varies_both_ways(name, surface):
    frames = pictures(name, np.linspace(0, 40, 50), surface)
    assert min(np.ptp(frames, axis=1).max(), np.ptp(frames, axis=2).max()) > 0.03


@each_matrix
@pytest.mark.parametrize("name", ["clouds", "lava", "ocean", "plasma", "contours", "shimmer"])
def test_a_field_is_smooth_both_ways(name, surface):
    frames = pictures(name, np.linspace(0, 40, 50), surface)
    strangers = np.abs(frames - np.random.default_rng(1).permutation(frames)).mean()
    for axis in (1, 2):
        assert np.abs(np.diff(frames, axis=axis)).mean() < 0.75 * strangers


@each_matrix
@pytest.mark.parametrize(
    ("name", "rises"),
    [
        *((name, True) for name in ("fire", "bubbles", "balloons")),
        *((name, False) for name in ("rain", "snow", "code_rain", "meteors")),
    ],
)
def test_things_rise_and_fall(name, rises, surface):
    frames = pictures(name, np.arange(200) / 15, surface)
    frames -= frames.mean(axis=0)
    moved_up = (frames[:-1, 1:] * frames[1:, :-1]).sum()
    moved_down = (frames[:-1, :-1] * frames[1:, 1:]).sum()
    assert (moved_up > moved_down) == rises


@pytest.mark.parametrize("surface", [SQUARE, WIDE, tree(), Surface.grid(1, 30)])
def test_fire_burns_at_the_bottom(surface):
    heat = minute("fire", surface).sum(axis=(0, 1))
    height = 1 - surface.y / surface.height
    assert heat[height < 0.2].mean() > 3 * heat[height > 0.8].mean()


def test_a_ripple_is_a_ring():
    def is_ring(picture):
        crest = np.argwhere(picture > 1.2)
        if len(crest) < 60:
            return False
        out = np.linalg.norm(crest - crest.mean(axis=0), axis=1)
        return out.min() > 0.6 * out.max()

    frames = pictures("ripple", np.arange(0, 60, 0.25), Surface.grid(48, 48), intensity=0)
    assert sum(map(is_ring, frames)) > 10


@pytest.mark.parametrize("name", ["fire", "plasma", "rain", "helix"])
def test_a_pixel_is_drawn_by_its_place_and_not_by_its_number(name):
    order = np.random.default_rng(1).permutation(SQUARE.pixels)
    shuffled = Surface(16, 16, SQUARE.x[order], SQUARE.y[order])
    assert np.allclose(film(name, [5], shuffled), film(name, [5], SQUARE)[..., order], atol=0.01)


@pytest.mark.parametrize("name", EFFECTS)
def test_the_cost_follows_the_pixels_and_not_the_grid(name):
    surface = tree(200, 30_000, 30_000)
    tracemalloc.start()
    try:
        film(name, [5], surface)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 300_000
