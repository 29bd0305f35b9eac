"""Live input: packets are parsed, merged by source and patched onto pixels."""

from .listener import Listener
from .patch import LiveFrame, patch_table

__all__ = ["Listener", "LiveFrame", "patch_table"]
