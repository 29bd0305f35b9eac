"""Turn bytes into the SPI bits that draw the chips' pulses."""

from math import ceil

import numpy as np

from ...arrays import Bytes
from ...chips import RESET_NS

SPI_HZ = 3_300_000
"""The clock that is asked for. A controller rounds it down, never up."""

TICKS = 4
"""SPI bits a data bit. Each byte then ends low, so a pause between bytes is harmless."""

# Low before the frame too, as MOSI may idle high. The two also lift the shortest frame past
# the 96 bytes at which the kernel starts to use DMA.
RESET_BYTES = ceil(RESET_NS * SPI_HZ / 8e9)


def spi_bytes(data_bytes: int) -> int:
    """Return the size of the transfer that carries a frame."""
    return data_bytes * TICKS + 2 * RESET_BYTES


def data_bytes_within(transfer_bytes: int) -> int:
    """Return the size of the largest frame that a transfer can carry."""
    return max(transfer_bytes - 2 * RESET_BYTES, 0) // TICKS


class Encoder:
    """Encodes frames of one size into one buffer. A zero is high for one tick."""

    def __init__(self, data_bytes: int, one_ticks: int) -> None:
        bits = np.unpackbits(np.arange(256, dtype=np.uint8))
        levels = np.arange(TICKS) < np.where(bits, one_ticks, 1)[:, None]
        self._table = np.packbits(levels).view(np.uint32)
        self.transfer = np.zeros(spi_bytes(data_bytes), np.uint8)
        self._symbols = self.transfer[RESET_BYTES:-RESET_BYTES].view(np.uint32)

    def encode(self, data: Bytes) -> Bytes:
        """Return the whole transfer, which the next call overwrites."""
        # The default mode would go through a second buffer.
        self._table.take(data, out=self._symbols, mode="wrap")
        return self.transfer
