"""Between levels as people and desks give them and the light of a strip's own LEDs."""

from functools import lru_cache

import numpy as np

from ..arrays import FULL, Bytes, Planes
from ..settings.strip import MAX_KELVIN, StripConfig
from .white import draw_white, fold_white, tint

_SCREEN_GAMMA = 2.2


@lru_cache(maxsize=32)
def _gamma_table(gamma: float) -> Planes:
    return (FULL * (np.arange(256) / 255) ** gamma).astype(np.float32)


class Correction:
    """Gamma, white and balance for one strip."""

    def __init__(self, config: StripConfig) -> None:
        self.colors = config.colors
        self.gamma = config.gamma
        self._use_white = config.use_white
        self._white = tint(config.white_kelvin)
        self._balance = None
        if config.balance:
            self._balance = np.array([*config.balance, 1][: self.colors], np.float32)[:, None]

    def light(self, levels: Bytes | Planes, gamma: float | None = None) -> Planes:
        """Turn RGB or RGBW levels, as bytes or from 0 to 1, into light from 0 to FULL."""
        gamma = gamma or self.gamma
        if levels.dtype == np.uint8:
            light = _gamma_table(gamma).take(levels)  # type: ignore[arg-type]
        else:
            light = np.power(levels, gamma, dtype=np.float32)
            light *= FULL
        light = self._fit(light, FULL)
        if self._balance is not None:
            light *= self._balance
        return light

    def levels(self, light: Planes) -> Planes:
        """Return the levels that give this light with the strip's own LEDs."""
        balanced = light if self._balance is None else light / self._balance
        return (balanced / FULL) ** (1 / self.gamma)

    def native(self, levels: Planes) -> Planes:
        """Return levels from 0 to 1 that make the same colours with the LEDs that the strip has."""
        if len(levels) == self.colors:
            return levels
        return self._fit(levels**self.gamma, 1) ** (1 / self.gamma)

    def temperature(self, kelvin: int) -> Planes:
        """Return one pixel of RGB levels, from 0 to 1, that shows this colour temperature."""
        return tint(kelvin) ** (1 / self.gamma)

    def screen(self, light: Bytes) -> bytes:
        """Return the RGB, a pixel after another, with which a screen shows this light."""
        seen: Planes = light.astype(np.float32)
        if self._balance is not None:
            seen = np.minimum(seen / self._balance, FULL)
        if self.colors == 4:
            seen = fold_white(seen, self._white, FULL)
        levels = np.rint(255 * (seen / FULL) ** (1 / _SCREEN_GAMMA))
        return np.asarray(levels, np.uint8).T.tobytes()

    def _fit(self, light: Planes, full: float) -> Planes:
        if len(light) == self.colors:
            return light
        if self.colors == 3:
            return fold_white(light, tint(MAX_KELVIN), full)
        if self._use_white:
            return draw_white(light, self._white)
        return np.vstack([light, np.zeros_like(light[0])])
