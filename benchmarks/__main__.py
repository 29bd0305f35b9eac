"""Run the benchmarks and print their tables, in Markdown."""

import argparse
import sys
from functools import partial

from . import hot_paths, rivalry, scale
from .measure import steal_meter

parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
parser.add_argument("--only", choices=("peers", "paths", "scale"), help="run one table")
parser.add_argument("--record", action="store_true", help="keep the hot paths' costs as baseline")
arguments = parser.parse_args()

tables = {
    "peers": (rivalry.COLUMNS, rivalry.rows),
    "paths": (hot_paths.COLUMNS, partial(hot_paths.rows, record=arguments.record)),
    "scale": (scale.COLUMNS, scale.rows),
}
missed = 0
for name, (columns, rows) in tables.items():
    if arguments.only in (None, name):
        print("\n| | " + " | ".join(columns) + " | Goal |\n" + "|---" * (len(columns) + 2) + "|")
        steal = steal_meter()
        for row in rows():
            missed += row.met is not None and not row.met
            verdict = "" if row.met is None else ": met" if row.met else ": MISSED"
            print("| " + " | ".join([row.what, *row.cells, row.goal + verdict]) + " |", flush=True)
        print(f"\nSteal time: {steal():.0%}")
sys.exit(1 if missed else 0)
