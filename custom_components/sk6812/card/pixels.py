"""The stream of a light's pixels."""

import asyncio
from base64 import b64encode
from typing import Any, override

import numpy as np
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.core import HomeAssistant

from ..core.errors import Sk6812Error
from .stream import FRAME_S, IDLE_POLL_S, Stream

BYTES_PER_S = 100_000  # Past 1,666 pixels, frames come less often.
LONGEST_FRAME_S = 1.0
MAX_UNACKNOWLEDGED = 4  # Enough for the full rate over a round trip of 200 ms.


class PixelStream(Stream):
    """Sends a light's frames as they change, and no faster than the client takes them."""

    def __init__(
        self, hass: HomeAssistant, connection: ActiveConnection, number: int, entity_id: str
    ) -> None:
        self._unacknowledged = 0
        self._acknowledged = asyncio.Event()
        super().__init__(hass, connection, number, entity_id)

    def acknowledge(self) -> None:
        """Note that the client has taken a frame."""
        self._unacknowledged = max(0, self._unacknowledged - 1)
        self._acknowledged.set()

    @override
    async def _run(self) -> None:
        sent = None
        while True:
            while self._unacknowledged >= MAX_UNACKNOWLEDGED:
                self._acknowledged.clear()
                await self._acknowledged.wait()
            pixels, status = frame = await self._frame()
            if frame != sent:
                sent = frame
                self._unacknowledged += 1
                event = {"subscription": self._number, "pixels": b64encode(pixels).decode() or None}
                self._send(event | status)
            pause_s = min(max(FRAME_S, len(pixels) / BYTES_PER_S), LONGEST_FRAME_S)
            await asyncio.sleep(pause_s if pixels else IDLE_POLL_S)

    async def _frame(self) -> tuple[bytes, dict[str, Any]]:
        found = self._find()
        if not found or found[0].state.error:
            return b"", {}
        strip, segment = found
        try:
            pixels = await strip.preview()
        except Sk6812Error:
            return b"", {}
        if segment:  # Its own pixels, in the order in which `set_pixels` counts them.
            picture = np.frombuffer(pixels, np.uint8).reshape(-1, 3)
            pixels = picture[strip.info.pixels_of(segment)].tobytes()
        state = strip.state
        sources = [
            source.name or source.address
            for source in state.sources
            if state.live and source.active
        ]
        return pixels, {"live": state.live, "holding": state.holding, "sources": sorted(sources)}
