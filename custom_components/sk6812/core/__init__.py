"""Drive SK6812 LED strips from a Raspberry Pi. The names listed here are the public ones."""

from .driver.driver import Driver
from .errors import ConfigError, OutputError, Sk6812Error
from .interface.commands import (
    AllowLive,
    DeletePreset,
    Flash,
    Master,
    Paint,
    Pattern,
    Preset,
    Progress,
    SavePreset,
    Set,
    Span,
    Text,
    Tune,
)
from .layout import read_map
from .settings.dmx import DmxConfig
from .settings.layout import LayoutConfig
from .settings.segment import SegmentConfig
from .settings.strip import StripConfig
from .version import __version__ as __version__

__all__ = [
    "AllowLive",
    "ConfigError",
    "DeletePreset",
    "DmxConfig",
    "Driver",
    "Flash",
    "LayoutConfig",
    "Master",
    "OutputError",
    "Paint",
    "Pattern",
    "Preset",
    "Progress",
    "SavePreset",
    "SegmentConfig",
    "Set",
    "Sk6812Error",
    "Span",
    "StripConfig",
    "Text",
    "Tune",
    "read_map",
]
