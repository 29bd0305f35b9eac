"""Characters as pictures, and a line of them set side by side."""

import unicodedata
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import five_rows, seven_rows

Ink: TypeAlias = NDArray[np.bool_]
"""Shaped (rows, columns), and true where a letter is."""

# Phones type these for Latin-1's own, and Home Assistant writes its units with the Greek mu.
_TWINS = str.maketrans("\u2018\u2019\u201c\u201d\u2013\u2014\u2212\u03bc", "''\"\"---µ")
# The soft hyphen, joiners, the variation selectors of emoji and the byte order mark.
_UNSEEN = dict.fromkeys(map(ord, "\xad\u200b\u200c\u200d\ufe0e\ufe0f\ufeff"))


class Font:
    """Letters of one height, each as wide as it needs. Digits are equal, so a clock holds still."""

    def __init__(self, sheet: str) -> None:
        self._glyphs: dict[str, Ink] = {}
        for block in sheet.strip().split("\n\n"):
            for character, *rows in zip(*map(str.split, block.splitlines()), strict=True):
                self._glyphs[character] = np.array([[dot == "#" for dot in row] for row in rows])
        self.rows = len(self._glyphs["0"])
        self._gap = np.zeros((self.rows, 1), np.bool_)
        self._space = np.zeros((self.rows, self.rows // 3), np.bool_)
        self._box = np.ones((self.rows, self.rows // 2 + 2), np.bool_)
        self._box[1:-1, 1:-1] = False

    def write(self, text: str) -> Ink:
        """Return the text on one line, with a box for each character that the font lacks."""
        pieces = [self._gap]
        for character in unicodedata.normalize("NFC", text).translate(_TWINS | _UNSEEN):
            glyph = self._space if character.isspace() else self._glyphs.get(character, self._box)
            pieces += [self._gap, glyph]
        return np.hstack(pieces)[:, 2:]


SMALL = Font(five_rows.SHEET)
LARGE = Font(seven_rows.SHEET)
