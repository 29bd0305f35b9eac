"""The `sk6812` command, run as a person runs it."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from .waiting import eventually

COMMAND = os.environ.get("SK6812_COMMAND") or str(Path(sys.executable).with_name("sk6812"))


def sk6812(*arguments, **options):
    """Run a command to its end; return the CompletedProcess."""
    command = [COMMAND, *map(str, arguments)]
    options = {"stdin": subprocess.DEVNULL, "timeout": 120, **options}
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


class Node:
    """`sk6812 run` on a file with this text. A `with` block starts it and waits for it."""

    def __init__(self, folder, text, *, prefix=(), env=None, command=(COMMAND,), port=6812):
        """`prefix` must exec the command. `port` is where `api` calls."""
        folder.mkdir(parents=True, exist_ok=True)
        self.file = folder / "node.toml"
        self.file.write_text(text)
        self.state_dir = folder / "node.state"
        self.port = port
        self.process = None
        self._log = folder / "node.log"
        self._command = [*prefix, *command, "run", str(self.file)]
        self._env = {**os.environ, **(env or {})}

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()
        assert "Traceback" not in self.log, self.log

    @property
    def log(self):
        """All that it has printed since its last start."""
        return self._log.read_text()

    @property
    def token(self):
        return (self.state_dir / "token").read_text().strip()

    def start(self):
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                self._command, stdout=log, stderr=log, env=self._env, cwd=self.file.parent
            )
        try:
            eventually(
                lambda: "Ready" in self.log or self.process.poll() is not None, 60, lambda: self.log
            )
            assert self.process.poll() is None, self.log
        except AssertionError:
            self.kill()
            raise
        return self

    def stop(self, number=signal.SIGTERM):
        """End it, if it runs, and return its exit status."""
        self.process.send_signal(number)
        try:
            return self.process.wait(30)
        finally:
            self.process.kill()

    def kill(self):
        """Cut its power."""
        return self.stop(signal.SIGKILL)

    def reload(self, text=None):
        """Change the file, send SIGHUP, and say whether the node took the file."""
        if text is not None:
            self.file.write_text(text)
        seen = len(self.log)
        self.process.send_signal(signal.SIGHUP)
        eventually(lambda: "reloaded" in self.log[seen:].lower(), describe=lambda: self.log)
        return "Not reloaded" not in self.log[seen:]

    def call(self, method, path, body=None, *, token=True):
        """Send bytes, or other data as JSON, to /api/PATH; return the status and the answer."""
        token = self.token if token is True else token
        request = Request(
            f"http://127.0.0.1:{self.port}/api/{path}",
            body if body is None or isinstance(body, bytes) else json.dumps(body).encode(),
            {"Authorization": f"Bearer {token}"} if token else {},
            method=method,
        )
        try:
            response = build_opener(ProxyHandler({})).open(request, timeout=60)
        except HTTPError as refusal:
            response = refusal
        with response:
            is_json = response.headers.get_content_type() == "application/json"
            return response.status, json.load(response) if is_json else response.read()

    def api(self, path="strips", **command):
        """GET /api/PATH over loopback, or POST a command to it; return the JSON."""
        status, answer = self.call("POST" if command else "GET", path, command or None)
        assert status == 200, answer
        return answer

    def state(self, index=0):
        """Return the state of the file's first strip, or of another."""
        return self.api()["strips"][index]["state"]
