"""What config.txt sets for this board."""

import re
import time
from contextlib import suppress
from pathlib import Path

from .board import Board, read

# The model filters that each type of board reads, by the type field of its revision code.
# Types that are not listed read the filter of their generation.
_MODEL_FILTERS = {
    0x04: ("pi2",),  # Later ones have a Pi 3's processor.
    0x06: ("pi1", "cm1"),
    0x09: ("pi0",),
    0x0A: ("pi3", "cm3"),
    0x0C: ("pi0", "pi0w"),
    0x0D: ("pi3", "pi3+"),
    0x0E: ("pi3", "pi3+"),
    0x10: ("pi3", "pi3+", "cm3+"),
    0x12: ("pi0", "pi0w", "pi02"),
    0x13: ("pi4", "pi400"),
    0x14: ("pi4", "cm4"),
    0x15: ("pi4", "cm4s"),
    0x18: ("pi5", "cm5"),
    0x19: ("pi5", "pi500"),
    0x1A: ("pi5", "cm5"),
}
_INCLUDE_DEPTH = 4  # So that a file which includes itself ends.


class ConfigTxt:
    """The settings that the next boot will take from a folder."""

    def __init__(self, folder: str, board: Board) -> None:
        self.numbers: dict[str, int] = {}
        self.changed_since_boot = False
        self._folder = Path(folder)
        self._board = board
        # A model filter replaces the one before. Any other adds to it, and cannot be judged here.
        self._our_model, self._other_filter = True, False
        self._read("config.txt", _INCLUDE_DEPTH)

    def _read(self, name: str, depth: int) -> None:
        file = self._folder / name.lstrip("/")
        booted_at = time.time() - time.clock_gettime(time.CLOCK_BOOTTIME)
        with suppress(OSError):
            self.changed_since_boot |= file.stat().st_mtime > booted_at
        for line in read(str(file)).splitlines():
            if section := re.match(r"\s*\[(.*?)\]", line.lower()):
                self._filter(section[1])
            elif self._other_filter or not self._our_model:
                continue
            elif pair := re.match(r"\s*(\w+)=([0-9]{1,9})\b", line.lower()):
                self.numbers[pair[1]] = int(pair[2])
            elif depth and (include := re.match(r"\s*include\s+([^\s\0]+)", line)):
                self._read(include[1], depth - 1)

    def _filter(self, name: str) -> None:
        board = self._board
        if name == "all":
            self._our_model, self._other_filter = True, False
        elif re.match(r"(pi|cm)[0-9]", name):
            ours = _MODEL_FILTERS.get(board.model_type, (f"pi{board.generation}",))
            self._our_model = name in ours
        elif number := re.fullmatch(r"board-type=(0x[0-9a-f]+|[1-9][0-9]{0,3})", name):
            self._our_model = int(number[1], 0) == board.model_type
        else:
            self._other_filter = True
