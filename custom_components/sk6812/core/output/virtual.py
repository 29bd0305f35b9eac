"""A strip that exists only in memory, driven by the real SPI waveform at its real speed."""

from time import sleep

import numpy as np

from ..arrays import Bytes
from ..settings.strip import StripConfig
from .pulses import timing
from .spi.waveform import Encoder

_SAMPLE_S = 500e-9  # A pixel reads its input this long after each rising edge.


class VirtualOutput:
    """A model chain of pixels."""

    powered = True

    def __init__(self, config: StripConfig) -> None:
        size, wire = config.pixels * config.colors, timing(config)
        self.frame_s = wire.frame_s
        self._sample_ticks = int(_SAMPLE_S * wire.clock_hz)
        self._encoder = Encoder(size, wire.one_ticks)
        self._waveform = self._encoder.encode(np.zeros(size, np.uint8)).copy()

    @property
    def latched(self) -> Bytes:
        """The last frame, decoded from its waveform only when someone looks."""
        line = np.unpackbits(self._waveform).view(np.bool_)
        rises = np.flatnonzero(line[1:] > line[:-1])
        return np.packbits(line[1 + self._sample_ticks :].take(rises))

    def write(self, data: Bytes) -> None:
        """Send a frame down the model wire."""
        self._waveform = self._encoder.encode(data).copy()
        sleep(self.frame_s)

    def close(self) -> None:
        """Do nothing: any number of virtual strips can run."""
