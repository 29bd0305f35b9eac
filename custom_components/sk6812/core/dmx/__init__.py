"""Live input: packets are parsed, merged by source and patched onto pixels."""

from .cues import Cue
from .listener import Listener
from .patch import LiveFrame
from .tables import effect_tables, patch_table

__all__ = ["Cue", "Listener", "LiveFrame", "effect_tables", "patch_table"]
