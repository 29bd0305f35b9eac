"""The first release, taken from the repository's history."""

import io
import subprocess
import tarfile
from pathlib import Path

from .node import COMMAND

COMMIT = "4ff7bcc"


class Released:
    """Its integration's folder, and the command that runs its node."""

    def __init__(self, folder):
        archive = subprocess.run(
            ["git", "archive", COMMIT, "custom_components", "ola_plugin"],
            cwd=Path(__file__).parents[2],
            capture_output=True,
            check=False,
        )
        assert archive.stdout, f"This needs the whole history: git fetch --unshallow. {archive}"
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extraction_filter = getattr(tarfile, "data_filter", None)
            files.extractall(folder)
        self.integration = folder / "custom_components/sk6812"
        (folder / "sk6812").symlink_to(self.integration / "core")
        python = str(Path(COMMAND).with_name("python"))
        self.node_command = ("env", f"PYTHONPATH={folder}", python, "-m", "ola_plugin")
