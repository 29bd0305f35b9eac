"""Named palettes, and the user's own."""

import numpy as np
import pytest

from sk6812.light.palettes import PALETTES, palette_of

each_palette = pytest.mark.parametrize("name", PALETTES)


@each_palette
def test_a_palette_is_bright_and_runs_from_its_first_stop_to_its_last(name):
    palette = PALETTES[name]
    colors = palette.along(np.linspace(-1, 2, 3000, dtype=np.float32))
    ends = [int.from_bytes(bytes(round(v * 255) for v in colors[:, i])) for i in (0, -1)]
    assert ends == [palette.stops[0], palette.stops[-1]]
    assert colors.max(axis=0).min() > 0.5


@each_palette
def test_a_palette_goes_round_without_a_seam(name):
    colors = PALETTES[name].around(np.linspace(0, 2, 4000, dtype=np.float32))
    assert np.abs(np.diff(colors)).max() < 0.02


def test_the_users_colours_lie_evenly_in_their_order():
    colors = ((255, 0, 0), (0, 0, 0), (1, 2, 250))
    drawn = palette_of(colors).along(np.array([0, 0.5, 1], np.float32))
    assert np.rint(drawn.T * 255).tolist() == [list(color) for color in colors]
