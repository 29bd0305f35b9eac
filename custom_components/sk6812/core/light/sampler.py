"""Hands the card and the node's page their previews: effects' films and palettes' colours."""

import asyncio
import re
from base64 import b64encode
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..errors import Sk6812Error
from ..interface.state import AUTO_PALETTE
from ..settings.record import Settings, setting
from ..settings.values import Choice, Number, Text, refuse
from .effects import EFFECTS
from .palettes import PALETTES
from .samples import RATE_HZ, sample

MAX_WAITING = 32
_KEPT = 128  # Some 60 kB each from the card, and twice that at the largest size.
_HEX = "#[0-9a-fA-F]{6}"


def _color(text: str) -> str:
    if not re.fullmatch(_HEX, text):
        raise refuse("a colour such as #ff9933", text)
    return text


def _palette(text: str) -> str:
    if re.fullmatch(f"{_HEX}(,{_HEX}){{1,15}}", text):
        return text
    return Choice((AUTO_PALETTE, *PALETTES)).parse(text)


@dataclass(frozen=True, kw_only=True)
class _Request(Settings):
    """A film to make. Every value may be text, so that it fits in a URL's query."""

    effect: str = setting(Choice(tuple(EFFECTS)))
    width: int = setting(Number(1, 32), default=24)
    height: int = setting(Number(1, 16), default=1)
    # A name, or 2 to 16 colours with commas between them.
    palette: str = setting(Text(128, _palette), default=AUTO_PALETTE)
    color: str = setting(Text(check=_color), default="#ff9933")


class Sampler:
    """Makes one film at a time, off the event loop, so that previews cannot crowd out a strip."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._waiting = 0

    async def film(self, fields: object) -> dict[str, Any]:
        """Return a film as data fit for JSON. Raises ConfigError, or Sk6812Error when busy."""
        request = _Request.from_dict(fields)
        if self._waiting >= MAX_WAITING:
            raise Sk6812Error(f"{MAX_WAITING} previews are waiting. Ask for one at a time.")
        self._waiting += 1
        try:
            async with self._turn:
                return {"pixels": await asyncio.to_thread(_pixels, request), "rate_hz": RATE_HZ}
        finally:
            self._waiting -= 1


@lru_cache(_KEPT)
def _pixels(request: _Request) -> str:
    own = tuple(tuple(bytes.fromhex(code[1:])) for code in re.findall(_HEX, request.palette))
    red, green, blue = (level / 255 for level in bytes.fromhex(request.color[1:]))
    palette = own or request.palette
    pixels = sample(request.effect, request.width, request.height, palette, (red, green, blue))
    return b64encode(pixels).decode()


def palette_colors() -> dict[str, list[list[int]]]:
    """Return evenly spaced colours of each built-in palette, enough to draw it as a gradient."""
    places = np.linspace(0, 1, 13)
    return {
        name: np.rint(255 * palette.along(places).T).astype(int).tolist()
        for name, palette in PALETTES.items()
    }
