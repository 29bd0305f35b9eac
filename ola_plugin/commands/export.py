"""`sk6812 export`: each strip's profile, written into the working folder."""

import sys
from pathlib import Path

from sk6812 import ConfigError

from ..profiles import profile
from ..terminal import plain
from .choice import choose


def export(file: Path, *, format_name: str, strip: str | None) -> int:
    """Write the profiles that the format can describe; fail if that is none."""
    written: set[str] = set()
    for config in choose(file, strip):
        try:
            made = profile(config, format_name)
            if made.name.casefold() in written:
                raise ConfigError(f"another strip has taken {made.name}. Rename one.")
        except ConfigError as error:
            print(plain(f"sk6812: {config.name!r} is left out: {error}"), file=sys.stderr)
            continue
        print(f"{_save(Path(made.name), made.data)}\n  {made.advice}")
        written.add(made.name.casefold())
    return 0 if written else 1


def _save(path: Path, data: bytes) -> str:
    """Write a file, and say so. The one that it replaces may be edited, or some strip's map."""
    kept = ""
    if path.is_file() and path.read_bytes() != data:
        kept = f"; the file before is now {path.replace(f'{path}.bak')}"
    path.write_bytes(data)
    return f"Wrote {path}{kept}"
