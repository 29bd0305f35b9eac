"""Drive SK6812 LED strips from a Raspberry Pi. The names listed here are the public ones."""

from .driver.driver import Driver
from .errors import ConfigError, OutputError, Sk6812Error
from .interface.commands import AllowLive, Flash, Paint, Pattern, Progress, Set, Span, Tune
from .settings.dmx import DmxConfig
from .settings.strip import SegmentConfig, StripConfig

__version__ = "0.1.0"
__all__ = [
    "AllowLive",
    "ConfigError",
    "DmxConfig",
    "Driver",
    "Flash",
    "OutputError",
    "Paint",
    "Pattern",
    "Progress",
    "SegmentConfig",
    "Set",
    "Sk6812Error",
    "Span",
    "StripConfig",
    "Tune",
]
