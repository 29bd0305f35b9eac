"""The host's side of the rpi-ws281x process, which the two PWM strips share."""

import json
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass

from ...errors import OutputError
from ...settings.strip import StripConfig
from . import ws281x


def _socket_pair() -> tuple[socket.socket, socket.socket]:
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    ours.settimeout(ws281x.STUCK_S)
    return ours, theirs


@dataclass
class _Child:
    process: subprocess.Popen[bytes]
    control: socket.socket
    links: int = 0

    def stop(self) -> None:
        """Let it finalise the library and end; kill it if it is stuck."""
        self.control.close()
        try:
            self.process.wait(ws281x.STUCK_S)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()


def _start(kind: str, dma_channel: int) -> _Child:
    control, theirs = _socket_pair()
    # Without the site packages it starts sooner, and finds the library on our own path.
    command = [sys.executable, "-S", "-P", ws281x.__file__, kind, str(dma_channel), *sys.path]
    with theirs:
        try:
            process = subprocess.Popen(command, stdin=theirs.fileno(), start_new_session=True)
        except OSError:
            control.close()
            raise
    return _Child(process, control)


_lock = threading.Lock()
_children: dict[str, _Child] = {}


class Link:
    """One strip's place in a child. After an OutputError it can only be closed."""

    def __init__(self, config: StripConfig) -> None:
        self._kind = config.port.kind
        sizes = [pixels * config.colors for pixels in config.lanes]
        request = [config.port.gpios, sizes, config.dma_channel]
        with _lock:
            self._child = self._running_child(config.dma_channel)
            self._child.links += 1
            self._socket, theirs = _socket_pair()
            with theirs, suppress(OSError):  # A dead child shows in the answer.
                socket.send_fds(
                    self._child.control, [json.dumps(request).encode()], [theirs.fileno()]
                )
            try:
                self._answer()
            except OutputError:
                self._leave()
                raise

    def _running_child(self, dma_channel: int) -> _Child:
        child = _children.get(self._kind)
        if child and child.process.poll() is None:
            return child
        try:
            child = _children[self._kind] = _start(self._kind, dma_channel)
        except OSError as error:
            raise OutputError(
                "failed",
                f"The {self._kind.upper()} process cannot start: {error.strerror}. "
                "Free some memory, or use the spi output.",
            ) from error
        return child

    def send(self, frame: memoryview) -> float:
        """Block until a frame is on the wire, and return when the wire will be free."""
        with suppress(OSError):  # A dead child shows in the answer.
            self._socket.send(frame, socket.MSG_NOSIGNAL)
        return self._answer()

    def _answer(self) -> float:
        message = b""
        try:
            message = self._socket.recv(4096)
        except TimeoutError:
            self._child.process.kill()
        except OSError:
            pass
        if not message:
            raise OutputError(
                "failed",
                f"The {self._kind.upper()} process has stopped. If this recurs, switch off "
                "onboard audio, try another dma_channel, or use the spi output.",
            )
        answer = json.loads(message)
        if "error" in answer:
            raise OutputError(*answer["error"])
        return float(answer["free_at"])

    def close(self) -> None:
        """Darken the strip and free its channel; the last to leave ends the child."""
        with _lock:
            self._leave()

    def _leave(self) -> None:
        with self._socket, suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)
            while self._socket.recv(4096):
                pass
        self._child.links -= 1
        if not self._child.links:
            self._child.stop()
