"""Where each LED of the wire stands in the picture: grids, map files and the index array."""

from .picture import Layout

__all__ = ["Layout"]
