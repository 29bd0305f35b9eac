"""The kinds of array that pixels travel in."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Planes: TypeAlias = NDArray[np.floating[Any]]
"""Float32 of shape (colours, pixels), rows in the order R, G, B and maybe W.

A row a colour keeps numpy's inner loops long, which is several times faster than a row a pixel.
"""

FULL = 255.0
"""Light is counted in the chip's steps, unrounded."""

Bytes: TypeAlias = NDArray[np.uint8]
