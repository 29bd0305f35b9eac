"""The node's file as it is now, and the next one, made ready beside it. All of it blocks."""

import errno
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path

from sk6812 import ConfigError, Sk6812Error

from ..atomic import Draft, draft_like
from ..file import parse_file, read_file
from .document import rewrite
from .maps import MapFiles
from .tables import Plain, given_strips


class StaleError(Sk6812Error):
    """The file is no longer the one that an edit started from."""

    def __init__(self) -> None:
        super().__init__(
            "The settings have changed since they were read. Load them again, and redo the change."
        )


class Revision:
    """A node's file at one moment, with its maps."""

    def __init__(self, path: Path, content: bytes | None = None) -> None:
        """Read the file, or take this content for it."""
        if path.is_fifo():
            raise Sk6812Error(f"{path} is a pipe, which is read once. Restart the node.")
        self.path = path
        self.file = read_file(path) if content is None else parse_file(content, path)
        self.config = self.file.config
        self.strips = given_strips(self.config, self.file.data)
        self.id = sha256(self.file.content + json.dumps(self.strips).encode()).hexdigest()[:16]


class Change:
    """Other strips for a file. Nothing reads them until `commit`; call `close` in any case."""

    def __init__(self, old: Revision, strips: Sequence[Plain]) -> None:
        self._old = self._current = self.new = old
        self._maps = MapFiles(old.path)
        self._draft: Draft | None = None
        if strips == old.strips:
            return
        try:
            with self._writing():
                self._prepare(strips)
        except Sk6812Error:
            self.close()
            raise

    def commit(self) -> None:
        """Replace the file, unless someone else has meanwhile."""
        if self._draft:
            with self._writing():
                if self._old.path.read_bytes() != self._old.file.content:
                    raise StaleError
                self._draft.commit()
            self._current = self.new

    def close(self) -> None:
        """Remove what is left over."""
        if self._draft:
            self._draft.discard()
        self._maps.sweep(self._current.file.text)

    def _prepare(self, strips: Sequence[Plain]) -> None:
        old, maps = self._old, self._maps
        text = rewrite(old.file.text, maps.named(old.strips), maps.named(strips))
        content = text.replace("\n", "\r\n" if b"\r" in old.file.content else "\n").encode()
        self._draft = draft_like(old.path, content)
        if not os.access(old.path, os.W_OK):  # The folder alone would let it be replaced.
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        maps.write(text)
        try:
            self.new = Revision(old.path, content)
        except ConfigError as error:
            raise ConfigError(f"This cannot go into the file: {error}", error.key) from None
        if self.new.strips != strips:
            raise Sk6812Error(
                f"{old.path} is laid out in a way that cannot be edited from here. "
                "Give each table a header of its own, as in [strip.dmx]."
            )

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cure = (
                "Make room on the disk."
                if error.errno in (errno.ENOSPC, errno.EDQUOT)
                else "Let the node's user write the file and its folder; for the service, "
                "`sudo sk6812 install` does that."
            )
            raise Sk6812Error(
                f"{self._old.path} cannot be written: {error.strerror}. {cure}"
            ) from None
