"""A strip as a desk sees it: heads that stand somewhere, and the address of each of their slots."""

from typing import NamedTuple

import numpy as np

from sk6812 import ConfigError, StripConfig
from sk6812.dmx.patch import Patch, Slot
from sk6812.layout.picture import Indices

PITCH_M = 1 / 60
"""The settings do not say how far apart the LEDs are, and this is the commonest spacing."""


class Channel(NamedTuple):
    """A slot and its address."""

    slot: Slot
    part: int  # Which of the strip's universes, from 0.
    offset: int  # From the strip's first slot in that universe, from 0.


class Head(NamedTuple):
    """A pixel, a group of pixels or a light, and the middle of it in the picture."""

    number: int  # In the order of the slots, from 1.
    x: float
    y: float
    channels: list[Channel]


class Fixture:
    """A strip's channels in the order of the slots, and its heads in reading order."""

    def __init__(self, config: StripConfig) -> None:
        if config.dmx is None:
            raise ConfigError("it takes no DMX. Add [strip.dmx] to its settings.", "dmx")
        patch = Patch(config)
        mode = self.mode = patch.mode
        universes = patch.universes(config.dmx.protocols[0])
        self.addresses = [
            f"universe {universe}, address {window.first + 1}"
            for universe, window in zip(universes, patch.windows, strict=True)
        ]
        """Where each part is patched."""
        self.channels = [
            Channel(patch.slot(window.start + offset), part, offset)
            for part, window in enumerate(patch.windows)
            for offset in range(window.size)
        ]
        self.heads = []
        for number, x, y in _middles(config, _owners(config, patch)):
            start = mode.dimmer + number * mode.width
            self.heads.append(Head(number + 1, x, y, self.channels[start : start + mode.width]))


def _owners(config: StripConfig, patch: Patch) -> Indices:
    """Return the head of each pixel, or -1."""
    if not patch.mode.effects:
        return patch.fixture_of
    owners = np.full(config.picture.pixels, len(config.segment))
    for number, segment in enumerate(config.segment):
        owners[config.pixels_of(segment)] = number
    return owners


def _middles(config: StripConfig, owners: Indices) -> list[tuple[int, float, float]]:
    """Return each head that has pixels, with their mean x and y, by the first of them."""
    numbers, firsts, heads, counts = np.unique(owners, True, True, True)
    x, y = (np.bincount(heads, place) / counts for place in (config.picture.x, config.picture.y))
    order = [head for head in np.argsort(firsts) if numbers[head] >= 0]
    return [(int(numbers[head]), float(x[head]), float(y[head])) for head in order]
