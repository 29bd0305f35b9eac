"""Previews and the manual show the effects as they are."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

from sk6812.light import samples
from sk6812.light.effects import EFFECTS
from sk6812.light.palettes import PALETTES

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("name", EFFECTS)
@pytest.mark.parametrize("size", [(40, 1), (16, 8)])
def test_a_sample_is_lit_and_moves_and_loops_without_a_seam(name, size):
    data = np.frombuffer(samples.sample(name, *size), np.uint8)
    frames = data.reshape(samples.FRAMES, size[0] * size[1], 3).astype(int)
    assert frames.max() > 150
    assert np.ptp(frames, axis=0).max() > 40
    steps = np.abs(frames - np.roll(frames, 1, axis=0)).mean(axis=(1, 2))
    assert steps[0] <= 1.5 * steps[1:].max()


def test_a_sample_takes_a_colour_or_a_palette():
    assert set(samples.sample("breathe", 1, 1, color=(0, 0, 1))[::3]) == {0}
    assert set(samples.sample("fire", 8, 8, ((0, 9, 0), (0, 0, 255)))[::3]) == {0}


def test_the_manual_lists_every_effect_with_its_palette_and_every_palette():
    text = (ROOT / "docs/effects.md").read_text()
    rows = re.findall(r"^\| `(\w+)` \| .*\(images/effects/\1\.webp\) \|.*\| (.+) \|$", text, re.M)
    assert dict(rows) == {
        name: "the light's" if effect.uses_color else f"`{effect.palette}`"
        for name, effect in EFFECTS.items()
    }
    assert re.findall(r"\(images/effects/palettes/(\w+)\.png\)", text) == list(PALETTES)


def test_the_gallery_is_up_to_date(tmp_path):
    def files(folder):
        return {path.relative_to(folder) for path in folder.rglob("*.*")}

    def exposure(path):
        """All frames in one, each for its time, since the file merges frames that are equal."""
        total, time = 0, 0
        with Image.open(path) as image:
            for frame in ImageSequence.Iterator(image):
                pixels = np.asarray(frame.convert("RGB"), float)
                duration = frame.info.get("duration") or 1
                total, time = total + pixels * duration, time + duration
        return total / time

    shown = ROOT / "docs/images/effects"
    subprocess.run([sys.executable, ROOT / "scripts/gallery", tmp_path], check=True)
    assert files(tmp_path) == files(shown)
    for file in files(shown):
        difference = np.abs(exposure(tmp_path / file) - exposure(shown / file)).max()
        assert difference <= 3, f"{file} is stale: run scripts/gallery"
