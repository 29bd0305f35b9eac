"""Changes to the system that are shown before they are made. What is already so gives no step."""

import os
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeAlias

from sk6812 import Sk6812Error

from ..atomic import draft_like
from ..terminal import plain

_ENCODING = "latin-1"  # Carries any byte through unchanged.


class Step(NamedTuple):
    """One change."""

    text: str
    make: Callable[[], object]


Steps: TypeAlias = Iterator[Step]


def carry_out(steps: Sequence[Step], *, yes: bool, dry_run: bool) -> bool:
    """Show the steps and, if the person agrees, make them. Say whether they were made."""
    print("This will:", *(plain(f"  - {step.text}") for step in steps), sep="\n")
    if dry_run:
        print("This is a dry run, so nothing has changed.")
        return False
    if os.geteuid():
        raise Sk6812Error("these changes need root. Run the command again with sudo.")
    if not yes and not _agreed():
        raise Sk6812Error("these changes were not made. Answer y, or pass --yes.")
    os.umask(0o022)
    for step in steps:
        try:
            step.make()
        except (OSError, subprocess.CalledProcessError) as error:
            raise Sk6812Error(
                f"this step failed: {step.text}: {error}\n"
                "Put that right, and run the command again."
            ) from None
    return True


def _agreed() -> bool:
    with suppress(EOFError):
        return input("Go ahead? [y/N] ").strip().lower() in ("y", "yes")
    return False


def run(text: str, *commands: Sequence[str | Path]) -> Step:
    """Run programs, one after the other."""
    return Step(text, lambda: [subprocess.run(command, check=True) for command in commands])


def read(path: Path) -> str:
    """Return a file's content, or nothing if there is none."""
    return path.read_bytes().decode(_ENCODING) if path.exists() else ""


def write(path: Path, content: str, text: str) -> Steps:
    """Give a file this content, atomically."""

    def make() -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft_like(path, content.encode(_ENCODING)).commit()

    if read(path) != content:
        yield Step(text, make)


def copy_of(path: Path) -> Path:
    """Return where a file is kept as it was before the first change."""
    return path.with_name(f"{path.name}.before-sk6812")


def keep_copy(path: Path) -> Steps:
    """Keep a file as it is now, unless an earlier copy is kept."""
    if not copy_of(path).exists():
        yield from write(
            copy_of(path), read(path), f"keep a copy of {path} as {copy_of(path).name}"
        )


def remove(*paths: Path) -> Steps:
    """Remove files."""
    yield from (Step(f"remove {path}", path.unlink) for path in paths if path.exists())
