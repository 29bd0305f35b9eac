"""Debian's real olad, with only the plugins that a test asks for. Use it under tests/rig/vpi."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from .waiting import eventually

# A plugin without a file is enabled.
_PLUGINS = (
    "artnet dmx4linux dummy e131 espnet ftdidmx gpio karate kinet milinst nanoleaf opendmx "
    "openpixelcontrol osc pathport renard sandnet shownet spi spidmx stageprofi uartdmx usbdmx "
    "usbserial"
)
_IDS = {"artnet": 2, "e131": 11}
_NOBODY = 65534  # olad refuses to run as root.


class Olad:
    """`inputs` and `outputs` give the universes to patch, by plugin. `start` it when wanted."""

    def __init__(self, inputs, outputs=None, *, address="192.0.2.1", port=9010, prefix=()):
        self._folder = Path(tempfile.mkdtemp(prefix="olad-", dir="/run"))
        self._log = self._folder / "log"
        self._process = None
        self._port = port
        self._prefix = prefix
        patches = {"I": inputs, "O": outputs or {}}
        self._enabled = {*inputs, *patches["O"]}
        for plugin in _PLUGINS.split():
            self.configure(plugin, {"enabled": str(plugin in self._enabled).lower(), "ip": address})
        ports = {}
        for direction, patch in patches.items():
            for plugin, universes in patch.items():
                for number, universe in enumerate(universes):
                    key = f"{_IDS[plugin]}-1-{direction}-{number}"
                    ports |= {key: universe, f"{key}_priority_mode": 0}  # Inherit the sender's.
        self.configure("port", ports)
        for path in self._folder, *self._folder.iterdir():
            shutil.chown(path, _NOBODY)

    def configure(self, name, values):
        """Add settings to a plugin's file."""
        with (self._folder / f"ola-{name}.conf").open("a") as file:
            file.writelines(f"{key} = {value}\n" for key, value in values.items())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder)

    def start(self):
        user = ["setpriv", f"--reuid={_NOBODY}", f"--regid={_NOBODY}", "--clear-groups"]
        options = ["--no-http", "--no-register-with-dns-sd", "--log-level", "3"]
        options += ["--config-dir", str(self._folder), "--rpc-port", str(self._port)]
        with self._log.open("w") as log:
            command = [*self._prefix, *user, "olad", *options]
            self._process = subprocess.Popen(command, stdout=log, stderr=log)
        eventually(self._is_up, describe=self._log.read_text)

    @property
    def pid(self):
        return self._process.pid

    def _is_up(self):
        return self._log.read_text().count(": Started ") == len(self._enabled)

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.wait()
