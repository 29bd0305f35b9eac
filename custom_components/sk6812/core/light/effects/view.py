"""A surface as an effect sees it: along the way that the effect runs, and to the side."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .shapes import Row, distance, fraction

CACHED_VIEWS = 128
"""How many strips and segments keep what was worked out from their shapes."""


@dataclass(frozen=True, eq=False)
class View:
    """The middle of each pixel, in pixels from a corner. Every frame shares the arrays."""

    along: Row
    side: Row
    length: float
    breadth: float

    @property
    def thin(self) -> bool:
        """Whether this is a strip. All its pixels then lie on the middle line."""
        return self.breadth == 1

    @property
    def span(self) -> float:
        """The side of a square of the same area."""
        return math.sqrt(self.length * self.breadth)

    @cached_property
    def keys(self) -> NDArray[np.intp]:
        """A number for each pixel."""
        return np.arange(len(self.along))

    @cached_property
    def place(self) -> Row:
        """How far along each pixel is, from 0 to 1."""
        return self.along * (1 / self.length)

    @cached_property
    def slant(self) -> Row:
        """Like `place`, but from one corner to the opposite one."""
        return (self.along + 0.6 * (self.side - 0.5)) / (self.length + 0.6 * (self.breadth - 1))

    @cached_property
    def aside(self) -> Row:
        """Pixels to either side of the middle line."""
        return self.side - self.breadth / 2

    @cached_property
    def edgeward(self) -> Row:
        """Like `aside`, but from -1 at one edge to 1 at the other."""
        return self.aside * (2 / self.breadth)

    @cached_property
    def endward(self) -> Row:
        """Like `place`, but from -1 to 1."""
        return self.along * (2 / self.length) - 1

    @cached_property
    def radius(self) -> Row:
        """The distance from the middle, which is 1 on an ellipse that touches the edges."""
        return distance(self.endward, self.edgeward)

    @cached_property
    def angle(self) -> Row:
        """The way from the middle, in turns from 0 to 1."""
        return fraction(np.arctan2(self.edgeward, self.endward) * (1 / math.tau))

    def even(self, value: float) -> Row:
        """Return the same value for every pixel."""
        return np.full(len(self.along), value, np.float32)
