"""Read a waveform as a pixel would, and hold it to the datasheets. Shares nothing with the core."""

from dataclasses import dataclass
from math import inf

import numpy as np

RESET_NS = 280_000
_THRESHOLD_NS = 500

_FIVE_VOLT = {
    "T0H": (200, 400),
    "T1H": (600, 1000),
    "T0L": (800, 20_000),
    "T1L": (200, 20_000),
    "period": (1200, inf),
}
WINDOWS = {
    "sk6812": _FIVE_VOLT,
    "sk6812-rgbw": _FIVE_VOLT,
    "sk6812mini-e": _FIVE_VOLT | {"T1H": (580, 1000)},
    "sk6805mini-e": _FIVE_VOLT | {"T1H": (580, 1000)},
    "sk6812smini-er": _FIVE_VOLT,
    "sk6812b": {
        "T0H": (150, 450),
        "T1H": (750, 1050),
        "T0L": (750, 1050),
        "T1L": (150, 450),
        "period": (1e6 / 1100, inf),
    },
}


@dataclass(frozen=True)
class Burst:
    """One run of pulses."""

    data: bytes
    bits: int
    widths: dict[str, tuple[float, float]]  # The least and most ns of each kind of pulse seen.
    low_before_ns: float
    low_after_ns: float

    def faults(self, windows):
        """Say what breaks a chip's rules."""
        found = [
            f"{name} of {least}-{most} ns is outside {windows[name]}"
            for name, (least, most) in self.widths.items()
            if least < windows[name][0] or most > windows[name][1]
        ]
        if self.bits % 8:
            found.append(f"{self.bits} bits are not whole bytes")
        if not self.low_after_ns:
            found.append("the line is left high")
        return found


def decode(levels, hz):
    """Decode the line's level at each tick of a clock; None if it never rises."""
    line = np.concatenate(([False], np.asarray(levels, bool), [False]))
    edges = np.flatnonzero(line[1:] != line[:-1])
    if not edges.size:
        return None
    tick_ns = 1e9 / hz
    rises, falls = edges[::2], edges[1::2]
    highs, lows = falls - rises, rises[1:] - falls[:-1]
    ones = highs * tick_ns > _THRESHOLD_NS
    ticks = {
        "T0H": highs[~ones],
        "T1H": highs[ones],
        "T0L": lows[~ones[:-1]],
        "T1L": lows[ones[:-1]],
        "period": highs[:-1] + lows,
    }
    return Burst(
        data=np.packbits(ones).tobytes(),
        bits=ones.size,
        widths={
            name: (round(int(seen.min()) * tick_ns, 1), round(int(seen.max()) * tick_ns, 1))
            for name, seen in ticks.items()
            if seen.size
        },
        low_before_ns=int(rises[0]) * tick_ns,
        low_after_ns=(len(levels) - int(falls[-1])) * tick_ns,
    )
