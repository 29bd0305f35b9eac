"""Colours, and the bytes that carry them."""

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
DARK, WHITE = (0, 0, 0), (255, 255, 255)


def grb(*pixels):
    """Return what the wire carries for these RGB or RGBW pixels."""
    return bytes(level for red, green, *rest in pixels for level in (green, red, *rest))
