"""Where each LED of the wire stands in the picture: grids, map files and the index array."""

from .ledmap import write_map
from .map_file import MAX_MAP_BYTES, read_map
from .picture import Layout

__all__ = ["MAX_MAP_BYTES", "Layout", "read_map", "write_map"]
