"""What this machine lacks for a strip's output, each fault with its cure."""

import errno
import os
import re
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import TypeAlias

from ..errors import OutputError
from ..interface.state import Finding
from ..settings.strip import StripConfig
from .board import Board, detect, in_container, module_loaded, on_home_assistant_os, read
from .boot import CMDLINE, CONFIG, BootFault, explain
from .pulses import timing
from .waveform import data_bytes_within, spi_bytes
from .ws281x import LIBRARY, MAX_BYTES

_Faults: TypeAlias = Iterator[Finding | BootFault]

_USE_SPI = "Use the spi output, with the strip on GPIO 10 (pin 19)."
_DEFAULT_BUFSIZ = 4096
_ROOMY_BUFSIZ = 65_536
_CLASSIC_SPI_BYTES = 65_532  # The kernel splits a longer transfer, with a pause.
_PI_4_LAST_DMA_CHANNEL = 10  # Those above are another kind of engine.
_PI_5_FLASH_BUS = 10


def check(config: StripConfig) -> tuple[Finding, ...]:
    """List what stands in a strip's way here. It blocks, but disturbs no running strip."""
    return tuple(f.finding() if isinstance(f, BootFault) else f for f in _faults(config))


def require(config: StripConfig) -> None:
    """Raise OutputError if `check` would find an error."""
    faults = list(_faults(config))
    first = next((fault for fault in faults if fault.severity == "error"), None)
    if isinstance(first, Finding):
        raise OutputError(first.code, first.message)
    if first:
        edits = [fault for fault in faults if isinstance(fault, BootFault)]
        raise OutputError("no_spi" if first.code == "spi_off" else first.code, explain(edits))


def _faults(config: StripConfig) -> _Faults:
    if config.port.kind == "spi":
        yield from _spi(config, detect())
    elif config.port.kind != "virtual":
        yield from _dma(config, detect())


def _error(code: str, message: str) -> Finding:
    return Finding(code=code, severity="error", message=message)


def _too_long(config: StripConfig, most_bytes: int) -> Finding:
    return _error(
        "too_long",
        f"One {config.port.kind.upper()} transfer holds at most {most_bytes // config.colors} "
        f"of these pixels, not {config.pixels}. Split the strip over two outputs.",
    )


def _probe(device: str) -> OSError | None:
    try:
        os.close(os.open(device, os.O_RDWR))
    except OSError as error:
        return error
    return None


def _refusal(device: str, error: OSError, access_cure: str) -> Finding:
    cures = {
        errno.ENOENT: f"In a container, pass it in with `--device {device}`; "
        "otherwise use a Raspberry Pi kernel, which has it.",
        errno.EACCES: access_cure,
        errno.EPERM: f"Give the container or service the right to use it: `--device {device}` "
        "or `--privileged` in Docker, `DeviceAllow=` in systemd; /dev/mem needs SYS_RAWIO too.",
    }
    cure = cures.get(error.errno or 0)
    return _error(
        "no_permission" if cure else "failed",
        f"{device} cannot be opened: {error.strerror}. {cure or 'See the kernel log (dmesg).'}",
    )


def _spi(config: StripConfig, board: Board) -> _Faults:
    device = config.port.device
    bus, select = (int(number) for number in re.findall(r"[0-9]+", device))
    if board.generation == 5 and bus == _PI_5_FLASH_BUS:
        yield _error("no_spi", f"{device} leads to the Pi 5's boot flash, not to a pin. {_USE_SPI}")
        return
    error = _probe(device)
    if isinstance(error, FileNotFoundError):
        yield _spi_off(device, bus, select, board)
    elif error:
        yield _refusal(
            device,
            error,
            "Add this user to the device's group (`sudo usermod -aG spi USER`) and log in again.",
        )
    yield from _spi_size(config, board)
    if board.classic:
        yield from _core_clock(board)
    if board.classic and bus in (1, 2):
        yield Finding(
            code="spi_without_dma",
            severity="warning",
            message=f"SPI bus {bus} has no DMA on this Pi, so a busy processor makes the strip "
            "flicker. Use /dev/spidev0.0 (GPIO 10), or PWM.",
        )


def _spi_off(device: str, bus: int, select: int, board: Board) -> Finding | BootFault:
    if not board.generation:
        return _error(
            "no_spi",
            f"{device} does not exist, and this is no Raspberry Pi that is known here. Switch on "
            "SPI as the board's manual says, or use the virtual output, which needs no hardware.",
        )
    cause = f"{device} does not exist, so that SPI bus is switched off."
    if in_container() and not on_home_assistant_os():
        cause = (
            f"{device} does not exist in this container. Pass it in with `--device {device}`; "
            "if the host lacks it too, that SPI bus is switched off."
        )
    line = f"dtoverlay=spi{bus}-{select + 1}cs" if bus else "dtparam=spi=on"
    return BootFault("spi_off", "error", cause, CONFIG, (line,))


def _spi_size(config: StripConfig, board: Board) -> _Faults:
    needed = spi_bytes(config.pixels * config.colors)
    if board.classic and needed > _CLASSIC_SPI_BYTES:
        yield _too_long(config, data_bytes_within(_CLASSIC_SPI_BYTES))
        return
    text = read("/sys/module/spidev/parameters/bufsiz").strip()
    if not text.isdecimal() and Path(config.port.device).exists():
        return  # The size is hidden from here; the first transfer will tell.
    bufsiz = int(text) if text.isdecimal() else _DEFAULT_BUFSIZ
    if needed > bufsiz:
        yield small_buffer(config, bufsiz)


def small_buffer(config: StripConfig, bufsiz: int | None = None) -> BootFault:
    """Say that spidev's buffer, whose size may be unknown, cannot hold this strip's frame."""
    needed = spi_bytes(config.pixels * config.colors)
    holds = (
        f"{bufsiz}, enough for {data_bytes_within(bufsiz) // config.colors}" if bufsiz else "less"
    )
    cause = (
        f"A frame of {config.pixels} pixels needs an SPI buffer of {needed} bytes, but the "
        f"kernel's holds {holds}."
    )
    line = f"spidev.bufsiz={_ROOMY_BUFSIZ if needed <= _ROOMY_BUFSIZ else 2 * _ROOMY_BUFSIZ}"
    return BootFault("buffer_too_small", "error", cause, CMDLINE, (line,))


def _core_clock(board: Board) -> _Faults:
    least, most, known = board.core_clock()
    if least == most:
        return
    mhz = max(most, 500) if board.generation == 4 else 250
    lines = (f"core_freq={mhz}", f"core_freq_min={mhz}")
    cause = (
        f"The core clock varies between {least} and {most} MHz"
        if known
        else "The core clock cannot be read from here. Unless it is fixed, it varies"
    )
    cause += (
        " with load, and the SPI clock with it: the strip can flicker or stick at full white, "
        "past any current limit."
    )
    yield BootFault("core_clock", "warning" if known else "note", cause, CONFIG, lines)


def _dma(config: StripConfig, board: Board) -> _Faults:
    kind = config.port.kind
    if not board.classic:
        which = "a Pi 5" if board.generation == 5 else "this board"
        yield _error(
            "unsupported_board",
            f"{kind.upper()} works on a Raspberry Pi 0 to 4, not on {which}. {_USE_SPI}",
        )
        return
    if config.pixels * config.colors > MAX_BYTES[kind]:
        yield _too_long(config, MAX_BYTES[kind])
    if board.generation == 4 and config.dma_channel > _PI_4_LAST_DMA_CHANNEL:
        yield _error(
            "unsupported_board",
            f"DMA channel {config.dma_channel} cannot drive a strip on a Pi 4. "
            "Set dma_channel to 10, 9 or 8.",
        )
    yield from _dma_access(kind.upper())
    yield from _audio(kind)
    for pulse in timing(config).pulses:
        if not pulse.fits:
            yield Finding(
                code="pulse_width",
                severity="note",
                message=f"{kind.upper()} makes a {pulse.name} of {pulse.ns:.0f} ns, and the "
                f"datasheet allows {pulse.window.least:.0f} to {pulse.window.most:.0f}. If the "
                "strip shows wrong colours, use the spi output, which meets every limit.",
            )


def _dma_access(kind: str) -> _Faults:
    if not find_spec(LIBRARY):
        cure = (
            f"It cannot be installed on Home Assistant OS. {_USE_SPI}"
            if on_home_assistant_os()
            else "Install it beside this program (`pip install rpi-ws281x`, which needs a C "
            "compiler), or use the spi output."
        )
        yield _error("no_library", f"{kind} needs the rpi-ws281x library. {cure}")
    if os.geteuid():
        yield _error(
            "needs_root",
            f"{kind} needs root for /dev/mem; no group gives that. "
            "Run as root, or use the spi output.",
        )
        return
    for device in ("/dev/mem", "/dev/vcio"):
        if error := _probe(device):
            yield _refusal(device, error, "Allow it in the AppArmor or SELinux profile.")


def _audio(kind: str) -> _Faults:
    # Newer kernels load the module even with audio off, but then without the headphone jack.
    jack, old_card = (
        read(f"/sys/module/snd_bcm2835/parameters/enable_{name}").strip()
        for name in ("headphones", "compat_alsa")
    )
    jack_off = jack == "N" and old_card != "Y"
    if kind == "pwm" and module_loaded("snd_bcm2835") and not jack_off:
        cause = (
            "Onboard audio (snd_bcm2835) uses the same PWM hardware, so the strip flashes at "
            "random once any program plays a sound."
        )
        yield BootFault("audio_conflict", "warning", cause, CONFIG, ("dtparam=audio=off",))
    if kind == "pcm" and module_loaded("snd_soc_bcm2835_i2s"):
        yield Finding(
            code="i2s_conflict",
            severity="warning",
            message="I2S audio uses the same PCM hardware. Remove `dtparam=i2s=on` and any sound "
            "card's overlay from config.txt and reboot, or choose another output.",
        )
