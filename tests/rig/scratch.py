"""A Raspberry Pi OS root in a folder, with its own /etc, users and services, to install into.

Each command gets a mount namespace of its own and is confined to the folder. It sees this
machine's programs read-only, and the emulated Pi's devices and boot partition.
"""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from .machine import ROOT

_CHECKOUT = Path(__file__).parents[2]
_FOLDERS = "etc/systemd/system usr opt var/lib run tmp bin.local"
_ETC = {
    "passwd": "root:x:0:0::/root:/bin/sh\n",
    "group": "root:x:0:\nvideo:x:44:\nspi:x:989:\n",
    "login.defs": "USERGROUPS_ENAB yes\n",
    "os-release": "ID=debian\n",
    "machine-id": "",
}
# No systemd runs here. What needs one is noted, and the rest is left to the real command.
_SYSTEMCTL = """#!/bin/sh
echo "$*" >>/run/systemctl.log
case $* in *able*) exec /usr/bin/systemctl --root=/ $(echo "$*" | sed s/--now//) ;; esac
"""


class Scratch:
    """`scratch / "etc/passwd"` is that file as seen from outside."""

    def __init__(self, folder):
        self.folder = folder
        for name in _FOLDERS.split():
            (folder / name).mkdir(parents=True)
        for name in ("bin", "sbin", "lib", "lib64"):
            (folder / name).symlink_to(f"usr/{name}")
        for name, text in _ETC.items():
            (folder / "etc" / name).write_text(text)
        shutil.copy("/etc/ld.so.cache", folder / "etc")
        (folder / "run/systemd/system").mkdir(parents=True)
        (systemctl := folder / "bin.local/systemctl").write_text(_SYSTEMCTL)
        systemctl.chmod(0o755)

    def __truediv__(self, path):
        return (ROOT if path.startswith("boot") else self.folder) / path

    def command(self, *words, env=()):
        """Return what runs these words inside."""
        python, wheels = sys.base_prefix, os.environ["SK6812_WHEELS"]
        shown = [("/usr", "/usr"), (python, python), (python, "/python"), ("/proc", "/proc")]
        shown += [(_CHECKOUT, _CHECKOUT)]
        mounts = [(["--bind", "-o", "ro"], *pair) for pair in shown]
        mounts += [
            (["--bind"], self / "bin.local", "/usr/local/bin"),
            (["--bind"], self / "boot", "/boot"),
            (["--rbind"], "/dev", "/dev"),
        ]
        lines = [
            ["mount", "--mkdir", *how, source, f"{self.folder}{at}"] for how, source, at in mounts
        ]
        settings = {
            "PATH": "/usr/local/bin:/python/bin:/usr/sbin:/usr/bin",
            "LD_PRELOAD": os.environ["LD_PRELOAD"],
            "PIP_NO_INDEX": 1,
            "PIP_FIND_LINKS": wheels,
            "PIP_NO_CACHE_DIR": 1,
            "PIP_COMPILE": 0,
        }
        inside = ["env", "-i", *(f"{key}={value}" for key, value in settings.items()), *env, *words]
        lines.append(["exec", "chroot", self.folder, *inside])
        script = "\n".join(shlex.join(map(str, line)) for line in lines)
        return ["unshare", "--mount", "sh", "-ec", script]

    def run(self, *words, typed="", status=0, env=()):
        """Run a command to its end, and return all that it printed."""
        result = subprocess.run(
            self.command(*words, env=env),
            input=typed,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        assert result.returncode == status, result.stdout
        return result.stdout

    def snapshot(self):
        """Return the owner, mode and content of all that an installation may touch, but /opt."""
        tops = [self / name for name in ("etc", "var", "bin.local", "boot")]
        return {
            str(path.relative_to(top.parent)): _facts(path)
            for top in tops
            for path in top.rglob("*")
        }


def _facts(path):
    status = path.lstat()
    if path.is_symlink():
        return status.st_uid, status.st_mode, path.readlink()
    return status.st_uid, status.st_mode, path.is_file() and path.read_bytes()
