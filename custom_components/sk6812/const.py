"""Names that the integration's modules share."""

from typing import Final

from homeassistant.config_entries import ConfigEntry

from .core.interface.strip import Strip

DOMAIN: Final = "sk6812"
SUBENTRY_SEGMENT: Final = "segment"

Sk6812ConfigEntry = ConfigEntry[dict[str, Strip]]
"""A loaded entry holds its strips, each under the identifier of its device."""
