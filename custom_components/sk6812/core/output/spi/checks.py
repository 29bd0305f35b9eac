"""What this machine lacks for SPI."""

from dataclasses import replace
from pathlib import Path

from ...interface.state import Finding
from ...settings.port import Port
from ...settings.strip import StripConfig
from ..board import Board, in_container, on_home_assistant_os, read
from ..boot import CMDLINE, CONFIG, BootFault
from ..clock import core_clock
from ..faults import USE_SPI, Faults, error_finding, join_group, probe, refusal, too_long
from ..header import spi_buses
from ..pulses import timing
from .waveform import data_bytes_within, spi_bytes

DEFAULT_BUFSIZ = 4096
_ROOMY_BUFSIZ = 65_536
_BUFSIZ_STEP = 128  # spidev rounds a transfer's length up to this before it compares.
_CLASSIC_SPI_BYTES = 65_532  # The kernel splits a longer transfer, with a pause.
_PI_5_FLASH_BUS = 10
_SECOND_SELECT = 7  # The GPIO that `dtparam=spi=on` takes, and one later bus needs as its clock.


def faults(config: StripConfig, board: Board) -> Faults:
    """List what stands in the way of a strip on SPI."""
    port = config.port
    if board.generation == 5 and port.bus == _PI_5_FLASH_BUS:
        yield error_finding(
            "no_spi", f"{port.device} leads to the Pi 5's boot flash, not to a pin. {USE_SPI}"
        )
        return
    error = probe(port.device)
    if isinstance(error, FileNotFoundError):
        yield _missing(port, board)
    elif error:
        yield refusal(port.device, error, join_group("spi"))
    yield from _size(config, board)
    if board.classic:
        yield from _clock(config, board)
    if board.classic and port.bus:
        yield Finding(
            code="spi_without_dma",
            severity="warning",
            message=f"SPI bus {port.bus} has no DMA on this Pi, so a busy processor makes the "
            "strip flicker. Use /dev/spidev0.0 (GPIO 10), or PWM.",
        )


def _missing(port: Port, board: Board) -> Finding | BootFault:
    device, buses = port.device, spi_buses(board)
    if not board.generation:
        return error_finding(
            "no_spi",
            f"{device} does not exist, and this is no Raspberry Pi that is known here. Switch on "
            "SPI as the board's manual says, or use the virtual output, which needs no hardware.",
        )
    select = int(device.rpartition(".")[2])
    if port.bus not in buses or select >= len(buses[port.bus].selects):
        known = ", ".join(f"/dev/spidev{n}.0 (GPIO {bus.data})" for n, bus in buses.items())
        return error_finding("no_spi", f"This Pi's header has no {device}. It can have {known}.")
    cause = f"{device} does not exist, so that SPI bus is switched off."
    if in_container() and not on_home_assistant_os():
        cause = (
            f"{device} does not exist in this container. Pass it in with `--device {device}`; "
            "if the host lacks it too, that SPI bus is switched off."
        )
    lines = [_overlay(port.bus, select, board)]
    if rival := _rival_of_bus_0(port, board):
        cause += (
            f" Bus {rival} needs GPIO {_SECOND_SELECT}, which `dtparam=spi=on` takes for "
            "/dev/spidev0.1, and then one of the two buses is lost. The spi0-1cs overlay frees it."
        )
        lines = ["dtoverlay=spi0-1cs", *(lines if port.bus else [])]
    if board.generation == 5:
        cause += f" A Pi 5 needs no boot file with the output pio:{buses[port.bus].data} instead."
    return BootFault("spi_off", "error", cause, CONFIG, tuple(lines))


def _overlay(bus: int, select: int, board: Board) -> str:
    if not bus:
        return "dtparam=spi=on"
    return f"dtoverlay=spi{bus}-{select + 1}cs{'-pi5' if board.generation == 5 and bus > 1 else ''}"


def _rival_of_bus_0(port: Port, board: Board) -> int | None:
    """Return the bus that contends with bus 0, if we are one of the two and the other is on."""
    rival = next((n for n, bus in spi_buses(board).items() if _SECOND_SELECT in bus.others), None)
    other = {0: f"/dev/spidev{rival}.0", rival: "/dev/spidev0.1"}.get(port.bus)
    return rival if other and Path(other).exists() else None


def _size(config: StripConfig, board: Board) -> Faults:
    needed = spi_bytes(config.pixels * config.colors)
    if board.classic and needed > _CLASSIC_SPI_BYTES:
        yield too_long(config, data_bytes_within(_CLASSIC_SPI_BYTES))
        return
    text = read("/sys/module/spidev/parameters/bufsiz").strip()
    if not text.isdecimal() and Path(config.port.device).exists():
        return  # The size is hidden from here; the first transfer will tell.
    bufsiz = (int(text) if text.isdecimal() else DEFAULT_BUFSIZ) // _BUFSIZ_STEP * _BUFSIZ_STEP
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


def _clock(config: StripConfig, board: Board) -> Faults:
    """Refuse a clock that is known to break a pulse, and warn of one that may."""
    least, most, source = core_clock(board)
    wire = timing(config)
    safe = all(p.fits for p in replace(wire, clock_hz=wire.clock_hz * least / most).pulses)
    if safe and source != "next boot":
        return
    if safe:
        cause = (
            "config.txt holds the core clock still, but has changed since the Pi started, so it "
            "may need only a reboot. Until then the clock may vary"
        )
    elif source == "default":
        cause = "The core clock cannot be read from here. Unless it is fixed, it varies"
    else:
        cause = f"The core clock varies between {least} and {most} MHz"
    cause += (
        " with load, and the SPI clock with it: even a dark frame can then read as full white, "
        "past any current limit."
    )
    if config.trust_clock:
        severity = "note"
    elif source == "firmware":
        severity = "error"
        cause += " So nothing is sent, unless trust_clock is set."
    else:
        severity = "warning"
        cause += " With access to /dev/vcio (the group video), the firmware would tell for sure."
    mhz = max(most, 500) if board.generation == 4 else 250
    lines = (f"core_freq={mhz}", f"core_freq_min={mhz}")
    yield BootFault("core_clock", severity, cause, CONFIG, lines)
