"""The ways that a frame reaches a pin, and what each asks of the machine."""

from ..settings.strip import StripConfig
from .base import Output
from .checks import check, require
from .dma import DmaOutput
from .offers import Offer, offers
from .pulses import Timing, timing
from .spi import SpiOutput
from .virtual import VirtualOutput

__all__ = ["Offer", "Output", "Timing", "check", "offers", "open_output", "require", "timing"]


def open_output(config: StripConfig) -> Output:
    """Claim a strip's output, or raise OutputError."""
    match config.port.kind:
        case "virtual":
            return VirtualOutput(config)
        case "spi":
            return SpiOutput(config)
        case _:
            return DmaOutput(config)
