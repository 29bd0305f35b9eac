"""`sk6812 test`: patterns on the strip, and how to read them."""

import signal
import time
from dataclasses import replace
from pathlib import Path

from sk6812 import Driver, Pattern, Sk6812Error, StripConfig
from sk6812.interface.commands import PATTERNS

from ..file import read_config
from ..terminal import title


def _advice(name: str, strip: StripConfig) -> str:
    other = "sk6812" if strip.colors == 4 else "sk6812-rgbw"
    return {
        "red": "Every pixel should be red. If the colours change along the strip, it has "
        f'{7 - strip.colors} LEDs a pixel, not {strip.colors}: set chip = "{other}".',
        "white": "Only the white LEDs should be lit."
        if strip.colors == 4
        else "Every pixel should be white.",
        "order": "From the input: 1 red, 2 green, 3 blue, over and over. If not, take order = "
        f'"{strip.part.order}" and put the colour of the single pixel in place of R, that of the '
        "pair in place of G, and that of the three in place of B.",
        "ruler": "The first pixel is green, every 10th blue, every 50th red, and number "
        f"{strip.pixels} white. If white is not the last one, count the marks and set pixels.",
    }.get(name, f"Every pixel should be {name}.")


def trial(file: Path, *, strip: str | None, pattern: str | None, seconds: str) -> None:
    """Show each pattern on each strip in turn."""
    every = read_config(file).strip
    chosen = [c for c in every if not strip or strip.casefold() in (c.key, c.name.casefold())]
    if not chosen:
        names = ", ".join(repr(config.name) for config in every)
        raise Sk6812Error(f"{file} has no strip {strip!r}. Choose from {names}.")
    steps = [
        Pattern.from_dict({"name": name, "seconds": seconds})
        for name in ([pattern] if pattern else PATTERNS)
    ]
    # Leaves through the `with` below, which darkens the strip.
    for number in (signal.SIGHUP, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    for config in chosen:
        with Driver(replace(config, dmx=None, power_on="off")) as driver:
            print(title(config))
            for step in steps:
                driver.send(step)
                print(f"  {step.name}: {_advice(step.name or '', config)}", flush=True)
                time.sleep(step.seconds)
