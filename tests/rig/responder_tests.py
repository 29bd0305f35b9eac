"""OLA's RDM responder tests, which scripts/rdm-tests fetches, on Debian's own `ola` package."""

import re
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

FOLDER = Path(__file__).parents[2] / ".envs/rdm-tests"
_SUMMARY = r"(?P<run>\d+) / \d+ tests run, (?P<passed>\d+) passed"


def run(uid, universe, prefix):
    """Test a responder through the olad of a host. Return the counts, remarks and whole log."""
    command = [*prefix, sys.executable, "-P", __file__, "--skip-check", "-u", str(universe), uid]
    log = subprocess.run(command, capture_output=True, text=True, timeout=240, check=False).stderr
    summary = re.search(_SUMMARY, log)
    assert summary, log
    remarks = log.partition("- Warnings -")[2].partition("- By Category -")[0].splitlines()
    return SimpleNamespace(
        run=int(summary["run"]),
        passed=int(summary["passed"]),
        remarks=[line for line in remarks if not line.startswith("-")],
        log="\n".join(line for line in log.splitlines() if not re.search("Passed|Not Run", line)),
    )


def _main():
    sys.path.insert(0, "/usr/lib/python3/dist-packages")
    import ola

    ola.__path__ += map(str, FOLDER.glob("usr/lib/python3*/*-packages/ola"))
    # The tests import this module, which Debian does not ship.
    sys.modules["ola.StringUtils"] = SimpleNamespace(StringEscape=lambda text: ascii(text)[1:-1])
    runpy.run_path(str(FOLDER / "usr/bin/rdm_responder_test.py"), run_name="__main__")


if __name__ == "__main__":
    _main()
