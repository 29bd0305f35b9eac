"""The pulses that an output really makes on this board, and how fast it can go."""

from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from ..chips import Chip, Window
from ..settings.strip import StripConfig
from .board import Board, detect
from .clock import spi_source_hz
from .dma.ws281x import BIT_HZ, RESET_S, busy_s
from .pio import program
from .spi.waveform import RESET_BYTES, SPI_HZ, TICKS, spi_bytes

_SLOWEST_SPI_HZ = 2_860_000  # What a board with coarse divisors may make of SPI_HZ.
_VIRTUAL_SOURCE_HZ = 500_000_000  # A Pi 4's.
_WS281X_TICKS = 3


class Pulse(NamedTuple):
    """One of a datasheet's times, as made and as allowed."""

    name: str
    ns: float
    window: Window

    @property
    def fits(self) -> bool:
        """Whether the datasheet allows it."""
        return self.window.holds(self.ns)


@dataclass(frozen=True, kw_only=True)
class Timing:
    """A strip's waveform."""

    chip: Chip
    clock_hz: float
    exact: bool = True  # False on an unknown board, whose clock may be somewhat slower.
    ticks: int  # Of the clock, for one data bit.
    one_ticks: int  # Those that a one is high for; a zero is high for one.
    reset_ns: float
    frame_s: float

    @property
    def bit_rate(self) -> float:
        """Data bits a second, on each lane."""
        return self.clock_hz / self.ticks

    @property
    def frame_rate(self) -> float:
        """The most frames a second that the wire can carry."""
        return 1 / self.frame_s

    @property
    def pulses(self) -> tuple[Pulse, ...]:
        """T0H, T1H, T0L, T1L and the period."""
        chip, tick_ns = self.chip, 1e9 / self.clock_hz
        return (
            Pulse("T0H", tick_ns, chip.t0h),
            Pulse("T1H", self.one_ticks * tick_ns, chip.t1h),
            Pulse("T0L", (self.ticks - 1) * tick_ns, chip.t0l),
            Pulse("T1L", (self.ticks - self.one_ticks) * tick_ns, chip.t1l),
            Pulse("period", self.ticks * tick_ns, chip.period),
        )


def timing(config: StripConfig) -> Timing:
    """Work out a strip's waveform on this board. It reads system files, so it blocks."""
    match config.port.kind:
        case "virtual":
            return _spi(config, _VIRTUAL_SOURCE_HZ)
        case "spi":
            return _spi(config, spi_source_hz(detect()))
        case "pio":
            return _pio(config)
        case _:
            return _ws281x(config, detect())


def _spi(config: StripConfig, source_hz: int | None) -> Timing:
    def at(clock_hz: float, one_ticks: int) -> Timing:
        return Timing(
            chip=config.part,
            clock_hz=clock_hz,
            exact=source_hz is not None,
            ticks=TICKS,
            one_ticks=one_ticks,
            reset_ns=RESET_BYTES * 8e9 / clock_hz,
            frame_s=spi_bytes(config.pixels * config.colors) * 8 / clock_hz,
        )

    # The divisor is even, and rounded up.
    clocks = (
        [source_hz / (2 * ceil(source_hz / SPI_HZ / 2))] if source_hz else [SPI_HZ, _SLOWEST_SPI_HZ]
    )
    # Three ticks lie well inside a one's window; two only just reach it.
    long_fits = all(pulse.fits for hz in clocks for pulse in at(hz, 3).pulses)
    return at(clocks[0], 3 if long_fits else 2)


def _pio(config: StripConfig) -> Timing:
    return Timing(
        chip=config.part,
        clock_hz=4e9 / program.BIT_NS,
        ticks=4,
        one_ticks=3,
        reset_ns=program.RESET_NS,
        frame_s=program.busy_s(max(config.lanes) * config.colors),
    )


def _ws281x(config: StripConfig, board: Board) -> Timing:
    crystal_hz = 54_000_000 if board.generation == 4 else 19_200_000
    return Timing(
        chip=config.part,
        clock_hz=crystal_hz / (crystal_hz // (_WS281X_TICKS * BIT_HZ)),
        exact=board.classic,
        ticks=_WS281X_TICKS,
        one_ticks=2,
        reset_ns=RESET_S * 1e9,
        frame_s=busy_s(max(config.lanes) * config.colors),
    )
