"""Datasheet facts of each chip."""

from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

RESET_NS = 280_000
"""Low time between frames. The sheets ask for 80 or 200 µs; later lots need this much."""


class Window(NamedTuple):
    """The shortest and longest that a pulse may be, in ns."""

    least: float
    most: float = inf

    def holds(self, ns: float) -> bool:
        """Say whether a pulse of this length is allowed."""
        return self.least <= ns <= self.most


@dataclass(frozen=True, kw_only=True)
class Chip:
    """One part's timing, supply and colour order."""

    name: str
    order: str = "GRB"
    volts: float
    t0h: Window
    t1h: Window
    t0l: Window
    t1l: Window
    period: Window
    color_ma: float
    white_ma: float = 20  # An estimate: we have no sheet for an RGBW part.
    idle_ma: float
    needs_level_shifter: bool


_MINI_E = Chip(
    name="sk6812mini-e",
    volts=5,
    t0h=Window(200, 400),
    t1h=Window(580, 1000),
    t0l=Window(800, 20_000),
    t1l=Window(200, 20_000),
    period=Window(1200),
    color_ma=12,
    idle_ma=1,
    needs_level_shifter=True,
)
# Unmarked 5 V strips get the overlap of the 5 V sheets.
_COMMON = replace(_MINI_E, name="sk6812", t1h=Window(600, 1000))

CHIPS = {
    chip.name: chip
    for chip in (
        _COMMON,
        replace(_COMMON, name="sk6812-rgbw", order="GRBW"),
        _MINI_E,
        replace(_MINI_E, name="sk6805mini-e", color_ma=5),
        replace(_COMMON, name="sk6812smini-er", idle_ma=0.5),
        # This sheet gives single values, held here within 150 ns, and at most 1,100 kHz.
        # Our copy lacks its colour-order figure, so GRB is assumed.
        Chip(
            name="sk6812b",
            volts=12,
            t0h=Window(150, 450),
            t1h=Window(750, 1050),
            t0l=Window(750, 1050),
            t1l=Window(150, 450),
            period=Window(910),
            color_ma=9,
            idle_ma=0.23,
            needs_level_shifter=False,
        ),
    )
}
