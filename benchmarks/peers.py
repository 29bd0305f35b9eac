"""The other libraries, each behind one function that shows an array of RGB pixels.

None is asked for gamma or a current limit. Each is imported only in the process that measures it.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

Show: TypeAlias = Callable[[Any], None]


def _rpi_ws281x(pixels: int, gpio: int) -> Show:
    from rpi_ws281x import PixelStrip

    strip = PixelStrip(pixels, gpio)
    strip.begin()

    def show(frame: Any) -> None:
        words = frame.astype(np.uint32) @ np.array([1 << 16, 1 << 8, 1], np.uint32)
        for index, word in enumerate(words.tolist()):
            strip.setPixelColor(index, word)
        strip.show()

    return show


def _rpi5_ws2812(pixels: int) -> Show:
    from rpi5_ws2812.ws2812 import Color, WS2812SpiDriver

    strip = WS2812SpiDriver(0, 0, pixels).get_strip()

    def show(frame: Any) -> None:
        for index, rgb in enumerate(frame.tolist()):
            strip.set_pixel_color(index, Color(*rgb))
        strip.show()

    return show


def _rpi5_ws2812_backend(pixels: int) -> Show:
    """Hand arrays to the class beneath that library's Strip, which its manual does not show."""
    from rpi5_ws2812.ws2812 import WS2812SpiDriver

    backend = WS2812SpiDriver(0, 0, pixels)
    return lambda frame: backend.write(frame[:, (1, 0, 2)])


def _pi5neo(pixels: int) -> Show:
    from pi5neo import Pi5Neo

    strip = Pi5Neo("/dev/spidev0.0", pixels, quiet_mode=True)

    def show(frame: Any) -> None:
        for index, rgb in enumerate(frame.tolist()):
            strip.set_led_color(index, *rgb)
        strip.update_strip(sleep_duration=None)

    return show


PEERS: dict[str, dict[str, Callable[[int], Show]]] = {
    "rpi-ws281x": {"spi": partial(_rpi_ws281x, gpio=10), "pwm:18": partial(_rpi_ws281x, gpio=18)},
    "rpi5-ws2812": {"spi": _rpi5_ws2812},
    "pi5neo": {"spi": _pi5neo},
    "rpi5-ws2812 back end": {"spi": _rpi5_ws2812_backend},
}
