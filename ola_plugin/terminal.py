"""Text for terminals and logs, in which a stranger's control characters stay text."""

import logging
import re
from collections.abc import Sequence

from sk6812 import StripConfig

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\ud800-\udfff]")


def plain(text: object) -> str:
    """Return the text with every control character but the line end spelled out."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))


def title(strip: StripConfig) -> str:
    """Return one line that says which strip this is."""
    return f"{strip.name}: {strip.pixels} x {strip.chip} ({strip.part.order}) on {strip.output}"


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """Return rows as indented, aligned columns."""
    cells = [[plain(cell).replace("\n", "\\n") for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


class PlainFormatter(logging.Formatter):
    """Passes log lines through `plain`."""

    def format(self, record: logging.LogRecord) -> str:
        """Format a record."""
        return plain(super().format(record))
