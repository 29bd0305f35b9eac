"""Run the benchmarks and print their tables, in Markdown."""

import argparse
import sys
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from . import hot_paths, lanes, olad, rivalry, scale
from .measure import Row, steal_meter

MANUAL = Path(__file__).parents[1] / "docs" / "performance.md"
TABLES = {"peers": rivalry, "lanes": lanes, "olad": olad, "scale": scale, "paths": hot_paths}


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _row_line(row: Row) -> str:
    verdict = "" if row.met is None else ": met" if row.met else ": MISSED"
    return _line([row.what, *row.cells, row.goal + verdict])


def _run(name: str, *, record: bool) -> int:
    """Print a table as it is measured, and return how many goals it missed."""
    table = TABLES[name]
    rows = partial(table.rows, record=record) if table is hot_paths else table.rows
    lines = [_line(["", *table.COLUMNS, "Goal"]), "|---" * (len(table.COLUMNS) + 2) + "|"]
    print("", *lines, sep="\n")
    steal, missed = steal_meter(), 0
    for row in rows():
        missed += row.met is not None and not row.met
        lines.append(_row_line(row))
        print(lines[-1], flush=True)
    lines.append(f"\nSteal time: {steal():.0%}")
    print(lines[-1])
    if record:
        before, start, rest = MANUAL.read_text("utf-8").partition(f"<!-- {name} -->\n")
        after = rest[rest.index("<!-- end -->") :]
        MANUAL.write_text(before + start + "\n".join([*lines, after]), "utf-8")
    return missed


parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
parser.add_argument("--only", choices=TABLES, action="append", help="run this table; may repeat")
parser.add_argument(
    "--record", action="store_true", help="put the figures in the manual and the baseline"
)
arguments = parser.parse_args()
sys.exit(sum(_run(name, record=arguments.record) for name in arguments.only or TABLES) > 0)
