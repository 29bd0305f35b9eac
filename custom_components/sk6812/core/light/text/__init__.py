"""Text on a matrix: the fonts, and where a line stands at each moment."""

from .banner import MAX_CHARACTERS, MIN_ROWS, carried, render, still

__all__ = ["MAX_CHARACTERS", "MIN_ROWS", "carried", "render", "still"]
