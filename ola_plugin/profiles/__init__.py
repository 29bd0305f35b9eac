"""A strip's profile for other programs: a QLC+ fixture, a GDTF file or an xLights model."""

from sk6812 import ConfigError, StripConfig

from .files import File
from .gdtf import gdtf
from .qxf import qxf
from .xmodel import xmodel

__all__ = ["FORMATS", "File", "profile"]

_BUILDERS = {"qxf": qxf, "gdtf": gdtf, "xmodel": xmodel}
FORMATS = tuple(_BUILDERS)


def profile(config: StripConfig, format_name: str) -> File:
    """Return the strip's profile, or raise ConfigError if the format cannot describe it."""
    if format_name not in _BUILDERS:
        raise ConfigError(f"the format must be one of {', '.join(FORMATS)}.")
    return _BUILDERS[format_name](config)
