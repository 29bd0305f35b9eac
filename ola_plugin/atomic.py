"""Replaces a file so that a power cut or a full disk leaves the old one or the new."""

import os
import stat
from contextlib import suppress
from pathlib import Path


class Draft:
    """A file's next content, on the disk beside it until it is committed or discarded."""

    def __init__(
        self, path: Path, content: bytes, mode: int = 0o644, like: Path | None = None
    ) -> None:
        """Write the draft. It gets the owner of `like`, or else that of the folder."""
        self._path = path
        self._draft = path.with_name(f".{path.name}.draft")
        self.discard()
        try:
            with os.fdopen(
                os.open(self._draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb"
            ) as file:
                _hand_over(file.fileno(), (like or path.parent).stat(), mode)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        except OSError:
            self.discard()
            raise

    def commit(self) -> None:
        """Put the draft in the file's place."""
        try:
            self._draft.replace(self._path)
        finally:
            self.discard()
        folder = os.open(self._path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)

    def discard(self) -> None:
        """Remove the draft, if it is still there."""
        self._draft.unlink(missing_ok=True)


def _hand_over(descriptor: int, owner: os.stat_result, mode: int) -> None:
    """Keep what root writes in reach of the service's user, and the umask out of it."""
    # Only root may give a file away, and the boot partition's FAT has neither owners nor modes.
    with suppress(PermissionError):
        os.fchmod(descriptor, mode)
        os.fchown(descriptor, owner.st_uid if os.geteuid() == 0 else -1, owner.st_gid)


def draft_like(path: Path, content: bytes) -> Draft:
    """Draft a file that people edit too: a link to it stays one, and it keeps owner and mode."""
    path = path.resolve()
    if not path.exists():
        return Draft(path, content)
    return Draft(path, content, stat.S_IMODE(path.stat().st_mode), like=path)
