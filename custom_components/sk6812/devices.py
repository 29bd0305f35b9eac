"""A device for each strip and each segment."""

from collections.abc import Mapping

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from yarl import URL

from .const import DOMAIN
from .core import __version__
from .core.interface.strip import Strip


def segment_identifier(strip_identifier: str, segment_id: str) -> str:
    """Return the identifier of a segment's device. No id holds a slash."""
    return f"{strip_identifier}/{segment_id}"


def subentry_of(entry: ConfigEntry, segment_id: str | None) -> str | None:
    """Return the subentry that defines a segment; one from a node's file has none."""
    return segment_id if segment_id in entry.subentries else None


@callback
def async_register_devices(
    hass: HomeAssistant,
    entry: ConfigEntry,
    strips: Mapping[str, Strip],
    *,
    version: str = __version__,
    page: URL | None = None,
) -> None:
    """Register the devices of an entry's strips, and remove those that it no longer has."""
    registry = dr.async_get(hass)
    stale = {device.id for device in dr.async_entries_for_config_entry(registry, entry.entry_id)}
    for identifier, strip in strips.items():
        info = strip.info
        parent = registry.async_get_or_create(
            config_entry_id=entry.entry_id,
            identifiers={(DOMAIN, identifier)},
            name=info.name,
            model=f"{info.chip.upper()} \N{MULTIPLICATION SIGN} {info.pixels}",
            sw_version=version,
            configuration_url=page,
        )
        stale.discard(parent.id)
        for segment in info.segments:
            # A segment may be a subentry of its own, which a child device cannot have.
            device = registry.async_get_or_create(
                config_entry_id=entry.entry_id,
                config_subentry_id=subentry_of(entry, segment.key),
                identifiers={(DOMAIN, segment_identifier(identifier, segment.key))},
                name=f"{info.name} {segment.name}",
                model=f"{info.chip.upper()} [{segment.start}\N{EN DASH}{segment.stop - 1}]",
                via_device_id=parent.id,
            )
            stale.discard(device.id)
    for device_id in stale:
        registry.async_remove_device(device_id)
