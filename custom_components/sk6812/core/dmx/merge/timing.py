"""How long a frame waits for its missing parts."""

_SETTLE_S = 0.004  # After its last packet,
_LONGEST_S = 0.025  # and at most after its first,
_UNIVERSE_S = 0.0001  # unless its universes need longer than that on a 100 Mbit/s network.
_PATIENCE = 6


def frame_due(first: float, last: float, universes: int, *, patient: bool = False) -> float:
    """Return when a frame goes out as it is, from the times of its first and last packets."""
    scale = _PATIENCE if patient else 1
    longest_s = max(_LONGEST_S, universes * _UNIVERSE_S)
    return min(last + _SETTLE_S * scale, first + longest_s * scale)
