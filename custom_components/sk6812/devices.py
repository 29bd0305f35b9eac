"""A device for each strip and each segment."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from yarl import URL

from .const import DOMAIN
from .core import __version__
from .core.interface.strip import Strip
from .core.settings.segment import SegmentConfig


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
                model=f"{info.chip.upper()} [{_place(segment)}]",
                via_device_id=parent.id,
            )
            stale.discard(device.id)
    for device_id in stale:
        registry.async_remove_device(device_id)


def _place(segment: SegmentConfig) -> str:
    if segment.rectangle:
        return "{2}\N{MULTIPLICATION SIGN}{3} @ {0}, {1}".format(*segment.rectangle)
    return f"{segment.start}\N{EN DASH}{segment.stop - 1}"


@contextmanager
def placing_new_segments(hass: HomeAssistant, entry: ConfigEntry) -> Iterator[None]:
    """Put the segments that are registered meanwhile in their strip's area.

    Doing so afterwards keeps the area out of their entity IDs, which then match the strip's.
    """
    registry = dr.async_get(hass)
    known = {device.id for device in dr.async_entries_for_config_entry(registry, entry.entry_id)}
    yield
    devices = dr.async_entries_for_config_entry(registry, entry.entry_id)
    areas: dict[str | None, str | None] = {device.id: device.area_id for device in devices}
    for device in devices:
        if device.id not in known and not device.area_id:
            registry.async_update_device(device.id, area_id=areas.get(device.via_device_id))


@callback
def async_setup_areas(hass: HomeAssistant) -> None:
    """When a strip is given another area, take along the segments that shared its old one."""
    registry = dr.async_get(hass)

    @callback
    def device_changed(event: Event[dr.EventDeviceRegistryUpdatedData]) -> None:
        data = event.data
        if data["action"] != "update" or "area_id" not in data["changes"]:
            return
        moved, old_area = registry.async_get(data["device_id"]), data["changes"]["area_id"]
        for entry in hass.config_entries.async_entries(DOMAIN):
            for device in dr.async_entries_for_config_entry(registry, entry.entry_id):
                if moved and device.via_device_id == moved.id and device.area_id == old_area:
                    registry.async_update_device(device.id, area_id=moved.area_id)

    hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, device_changed)
