"""The child process that runs rpi-ws281x for one PWM or PCM block.

The library holds the GIL for a whole frame, crashes after a failed start, and leaks video memory
until the next boot unless it is finalised. So it runs apart from the host, and outlives it just
long enough to darken the strips. This file is run by path and imports only the standard library.

Each strip joins over the control socket with a socket of its own. There it sends frames, each
answered once it is on the wire, and it leaves by closing that socket.
"""

import ctypes
import importlib
import json
import select
import signal
import socket
import sys
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from time import monotonic, sleep
from typing import Any, NamedTuple

LIBRARY = "_rpi_ws281x"
BIT_HZ = 800_000
RESET_S = 300e-6
# One DMA transfer is 65,535 bytes at most. It takes three a data byte and some padding, and PWM
# carries both of its channels in it.
MAX_BYTES = {"pwm": 2728 * 4, "pcm": 5459 * 4}
STUCK_S = 10

# Told that a strip is RGB, the library still sends four bytes a pixel. So every strip is declared
# as words of four colours, in the order that leaves bytes as they lie in memory.
_BYTES_IN_ORDER = 0x18000810
_TOGETHER_S = 0.001  # How long a frame waits for the other channel's, to share a transfer.
_NEEDS_RIGHTS = "Run as root; a container must also be privileged."
_CURES = {
    -2: ("failed", "Video memory is used up, perhaps by programs that were killed. Reboot the Pi."),
    -3: (
        "unsupported_board",
        "It knows only a fixed list of boards. Update it, or use the spi output.",
    ),
    -5: ("no_permission", f"It cannot map /dev/mem. {_NEEDS_RIGHTS}"),
    -6: ("no_permission", f"It cannot map the registers. {_NEEDS_RIGHTS}"),
    -9: ("no_permission", f"It cannot open /dev/vcio. {_NEEDS_RIGHTS}"),
    -10: ("failed", "Something else may be using this DMA channel. Try another dma_channel."),
    -11: ("unsupported_board", "This Pi cannot use that pin. Use pwm:18 or the spi output."),
}
_OTHER_CURE = ("failed", "Reboot the Pi, or use the spi output.")


def _words(data_bytes: int) -> int:
    return (data_bytes + 3) // 4


def busy_s(data_bytes: int) -> float:
    """Return the time that the library allows for a frame and its reset."""
    return _words(data_bytes) * 32 / BIT_HZ + RESET_S


class _FatalError(Exception):
    """An error code and a message, after which the process ends."""


class _Lane(NamedTuple):
    gpio: int
    start: int  # In its strip's frame.
    size: int


@dataclass
class _Strip:
    link: socket.socket
    lanes: dict[int, _Lane]  # By the library's channel.
    frame: bytes
    waiting_since: float | None = None

    def tell(self, **message: object) -> None:
        with suppress(OSError):  # If the strip has gone, reading its socket says so next.
            self.link.send(json.dumps(message).encode())


class _Handle:
    """An initialised ws2811_t, which cannot change its pins or lengths."""

    def __init__(self, ws: Any, dma_channel: int, strips: list[_Strip]) -> None:
        self._ws = ws
        self._lanes = [(n, lane, strip) for strip in strips for n, lane in strip.lanes.items()]
        self._handle = ws.new_ws2811_t()
        ws.ws2811_t_freq_set(self._handle, BIT_HZ)
        ws.ws2811_t_dmanum_set(self._handle, dma_channel)
        for number, lane, _ in self._lanes:
            channel = ws.ws2811_channel_get(self._handle, number)
            ws.ws2811_channel_t_gpionum_set(channel, lane.gpio)
            ws.ws2811_channel_t_count_set(channel, _words(lane.size))
            ws.ws2811_channel_t_strip_type_set(channel, _BYTES_IN_ORDER)
            ws.ws2811_channel_t_brightness_set(channel, 255)
        self._check(ws.ws2811_init(self._handle))
        self._busy_s = busy_s(max(lane.size for _, lane, _ in self._lanes))
        self.free_at = 0.0

    def _check(self, result: int) -> None:
        if result:
            code, cure = _CURES.get(result, _OTHER_CURE)
            cause = self._ws.ws2811_get_return_t_str(result)
            raise _FatalError(code, f"rpi-ws281x failed with error {result} ({cause}). {cure}")

    def render(self) -> None:
        """Start sending every strip's frame."""
        ws = self._ws
        for number, lane, strip in self._lanes:
            leds = ws.ws2811_channel_t_leds_get(ws.ws2811_channel_get(self._handle, number))
            ctypes.memmove(int(leds), strip.frame[lane.start :], lane.size)
        # Left alone, render would overwrite the buffer first and wait for DMA afterwards.
        self._check(ws.ws2811_wait(self._handle))
        self._check(ws.ws2811_render(self._handle))
        self.free_at = monotonic() + self._busy_s

    def close(self) -> None:
        """Let the last frame out, which the FIFO holds for longer than DMA runs, and finalise."""
        sleep(max(self.free_at - monotonic(), 0))
        self._ws.ws2811_fini(self._handle)
        self._ws.delete_ws2811_t(self._handle)


class _Block:
    """The strips on one block of hardware."""

    def __init__(self, kind: str, dma_channel: int) -> None:
        self._kind = kind
        self._dma_channel = dma_channel
        self._claims: list[socket.socket] = []
        self._strips: list[_Strip] = []
        self._handle: _Handle | None = None

    def serve(self, control: socket.socket) -> None:
        """Run until the host has gone and every strip is dark."""
        controls = [control]
        try:
            while sockets := controls + [strip.link for strip in self._strips]:
                signal.alarm(0)
                ready = select.select(sockets, [], [], self._wait_s())[0]
                signal.alarm(STUCK_S)  # The library waits for the hardware without a limit.
                for strip in list(self._strips):
                    if strip.link in ready:
                        self._receive(strip)
                if control in ready and not self._accept(control):
                    controls = []
                if self._wait_s() == 0:
                    self._render()
        except _FatalError as error:
            for strip in self._strips:
                strip.tell(error=error.args)
        finally:
            self._release()

    def _wait_s(self) -> float | None:
        """Return the time until the next transfer, or None if no frame waits."""
        times = [s.waiting_since for s in self._strips if s.waiting_since is not None]
        if not times or not self._handle:
            return None
        # The library polls while it waits, so it gets only the reset to wait through.
        due = self._handle.free_at - RESET_S
        if len(times) < len(self._strips):
            due = max(due, times[0] + _TOGETHER_S)
        return max(due - monotonic(), 0)

    def _render(self) -> None:
        assert self._handle
        self._handle.render()
        for strip in self._strips:
            if strip.waiting_since is not None:
                strip.waiting_since = None
                strip.tell(free_at=self._handle.free_at)

    def _receive(self, strip: _Strip) -> None:
        frame = b""
        with suppress(ConnectionError):
            frame = strip.link.recv(len(strip.frame))
        if frame:
            strip.frame, strip.waiting_since = frame, monotonic()
            return
        if any(strip.frame) or strip.waiting_since is not None:
            strip.frame = bytes(len(strip.frame))
            self._render()
        self._strips.remove(strip)
        with strip.link:
            self._rebuild()

    def _accept(self, control: socket.socket) -> bool:
        message, fds, _, _ = socket.recv_fds(control, 256, 1)
        if not message:
            return False
        gpios, sizes, dma_channel = json.loads(message)
        lanes = map(_Lane, gpios, accumulate(sizes, initial=0), sizes)
        channels = {lane.gpio % 2 if self._kind == "pwm" else 0: lane for lane in lanes}
        strip = _Strip(socket.socket(fileno=fds[0]), channels, bytes(sum(sizes)))
        if refusal := self._refusal(strip, dma_channel):
            with strip.link:
                strip.tell(error=("in_use", refusal))
        else:
            self._strips.append(strip)
            self._rebuild()
            strip.tell(free_at=0)
        return True

    def _refusal(self, strip: _Strip, dma_channel: int) -> str | None:
        kind = self._kind.upper()
        if taken := [s.lanes[n].gpio for s in self._strips for n in strip.lanes if n in s.lanes]:
            return (
                f"This {kind} channel is in use by the strip on GPIO {taken[0]}. "
                "Remove that strip, or choose another output."
            )
        if dma_channel != self._dma_channel:
            return (
                f"{kind} is in use with DMA channel {self._dma_channel}, which both of its strips "
                f"must share. Set dma_channel to {self._dma_channel}."
            )
        return None

    def _rebuild(self) -> None:
        """Fit the library's handle to the strips. Their LEDs hold their light meanwhile."""
        self._release()
        if not self._strips:
            return
        if not self._claims:
            self._claim(
                self._kind,
                f"{self._kind.upper()} is in use by another program, and only one can drive it. "
                "Stop the other, or give it this strip too.",
            )
            self._claim(
                f"dma{self._dma_channel}",
                f"DMA channel {self._dma_channel} is in use by another strip. PWM and PCM need "
                "one each: give this strip another dma_channel, 9 on a Pi 4 and 14 before it.",
            )
        self._handle = _Handle(_load_library(), self._dma_channel, self._strips)

    def _release(self) -> None:
        handle, self._handle = self._handle, None
        if handle:
            handle.close()

    def _claim(self, resource: str, refusal: str) -> None:
        """Hold a name that is unique on this machine and vanishes with the process."""
        self._claims.append(claim := socket.socket(socket.AF_UNIX))
        try:
            claim.bind(f"\0sk6812/{resource}")
        except OSError as error:
            raise _FatalError("in_use", refusal) from error


def _load_library() -> Any:
    try:
        return importlib.import_module(LIBRARY)
    except ImportError as error:
        message = f"rpi-ws281x does not load: {error}. Install it again, or use the spi output."
        raise _FatalError("no_library", message) from error


def _main(kind: str, dma_channel: str, *import_path: str) -> None:
    # A service manager signals the whole group. The host's end is the sign to stop.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    sys.path += import_path
    with suppress(OSError):  # Each of the library's short sleeps would run 50 µs over.
        Path("/proc/self/timerslack_ns").write_text("1000")
    with socket.socket(fileno=0) as control:
        _Block(kind, int(dma_channel)).serve(control)


if __name__ == "__main__":
    _main(*sys.argv[1:])
