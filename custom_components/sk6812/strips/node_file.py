"""The strips in a node's file, read and changed over its API."""

import asyncio
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from ..core.errors import ConfigError
from ..core.settings.record import Settings
from ..core.settings.segment import SegmentConfig
from ..core.settings.strip import StripConfig
from .node_api import NodeApi, ReadOnlyError, StaleError, VersionError

Table = dict[str, Any]


class NodeFile:
    """Each change is applied and saved by the node, or raises Sk6812Error and changes nothing."""

    def __init__(self, client: NodeApi) -> None:
        self._client = client
        self._revision = ""
        self._tables: dict[str | None, Table] = {}
        self.strips: dict[str, StripConfig] = {}
        self.outputs: list[str] = []
        """What the node's board has, the likeliest first, and those in use last."""

    async def open(self) -> None:
        """Read the strips and the outputs."""
        if not (await self._client.fetch()).edit:
            raise ReadOnlyError
        await self._read()
        used = {strip.output for strip in self.strips.values()} - {"virtual"}
        self.outputs = sorted(await self._client.outputs(), key=lambda output: output in used)

    async def put_strip(self, strip: StripConfig) -> None:
        """Change the strip that has this one's id, but for its segments, or add it."""
        before = await self._unchanged(strip.id)
        await self._put(strip.id, _terse(strip, before) | {"segment": before.get("segment")})

    async def put_segment(self, key: str, segment: SegmentConfig) -> None:
        """Change the segment that has this one's id, or add it."""
        strip = await self._unchanged(key)
        segments = {table["id"]: table for table in strip.get("segment", ())}
        segments[segment.id] = _terse(segment, segments.get(segment.id, {}))
        await self._put(key, strip | {"segment": list(segments.values())})

    async def remove(self, key: str, segment: str = "") -> None:
        """Remove a strip, or one of its segments."""
        strip = await self._unchanged(key)
        kept = [table for table in strip.get("segment", ()) if table["id"] != segment]
        await self._put(key, strip | {"segment": kept or None} if segment else None)

    async def _read(self) -> None:
        self._revision, tables = await self._client.config()
        try:
            strips = await asyncio.to_thread(lambda: list(map(StripConfig.from_dict, tables)))
        except ConfigError as error:
            raise VersionError(f"Update the integration to change this node: {error}") from None
        self.strips = {strip.key: strip for strip in strips}
        self._tables = dict(zip(self.strips, tables, strict=True))

    async def _unchanged(self, key: str | None) -> Table:
        """Read the file again, and return a strip's table unless that has changed meanwhile."""
        seen = self._tables.get(key)
        await self._read()
        if self._tables.get(key) != seen:
            raise StaleError
        if key and not seen:
            raise ConfigError("this strip has been removed from the node. Add it anew.")
        return seen or {}

    async def _put(self, key: str | None, table: Table | None) -> None:
        tables = (self._tables | {key: table}).values()
        strips = [{k: v for k, v in one.items() if v is not None} for one in tables if one]
        await self._client.put_config(self._revision, strips)


def _terse(record: Settings, before: Mapping[str, Any]) -> Table:
    """Return plain data without the defaults that the file does not already spell out."""
    table = record.to_dict()
    for field in fields(record):
        value = getattr(record, field.name)
        if isinstance(value, Settings):
            table[field.name] = _terse(value, before.get(field.name, {}))
        elif value == field.default and field.name not in before:
            table.pop(field.name, None)
    return table
