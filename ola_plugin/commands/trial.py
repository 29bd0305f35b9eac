"""`sk6812 test`: patterns on the strip, and how to read them."""

import signal
import time
from dataclasses import replace
from pathlib import Path

from sk6812 import Driver, Pattern, StripConfig
from sk6812.interface.commands import PATTERNS
from sk6812.light.patterns import has_edges

from ..terminal import title
from .choice import choose


def _layout_advice(strip: StripConfig) -> str:
    if not strip.picture.is_matrix:
        return (
            "The picture's left end is white, its right end blue, and the rest red. To swap the "
            'ends, set start = "top-right" under [strip.layout].'
        )
    if has_edges(strip.picture):
        seen = (
            "a white pixel at the top left, a red top row, a green left column, a straight blue "
            "diagonal from the white pixel, and a blue last pixel"
        )
        zigzag = "Green on both sides, or red at top and bottom"
    else:
        seen = (
            "four clean quarters: white at the top left, red beside it, green below it, and blue "
            "at the bottom right"
        )
        zigzag = "Stripes"
    cures = [
        "White in another corner: change start to the corner where the data enters.",
        "Red and green swapped: change vertical.",
        f"{zigzag}: change serpentine.",
        "Slanted or scattered: correct width or panel, or skip the LEDs outside the picture.",
    ]
    if strip.layout and strip.layout.map:
        cures = ["Mirrored: the map was drawn from behind. Scattered: it is not of this wiring."]
    return "\n    ".join([f"From the front you should see {seen}.", *cures])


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
        f"{strip.picture.wire.max() + 1} white. If white is not the last one, count the marks "
        "and set pixels.",
        "layout": _layout_advice(strip),
    }.get(name, f"Every pixel should be {name}.")


def trial(file: Path, *, strip: str | None, pattern: str | None, seconds: str) -> None:
    """Show each pattern on each strip in turn."""
    chosen = choose(file, strip)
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
                if step.name == "layout" and not (pattern or config.layout):
                    continue
                driver.send(step)
                print(f"  {step.name}: {_advice(step.name or '', config)}", flush=True)
                time.sleep(step.seconds)
