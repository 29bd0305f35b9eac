"""Layouts drawn as text, so that a test shows what it expects."""

from sk6812.settings.layout import LayoutConfig


def drawn(layout):
    """Return the LED in each cell, a dot for a gap, with " / " between rows."""
    grid = [["."] * layout.width for _ in range(layout.height)]
    for led, x, y in zip(layout.wire, layout.x, layout.y, strict=True):
        grid[y][x] = str(led)
    return " / ".join(" ".join(row) for row in grid)


def picture(leds, **settings):
    return drawn(LayoutConfig(**settings).build(leds))
