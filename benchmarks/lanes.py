"""Many lanes at once, on the emulated Pi 5."""

import itertools
import time
from collections.abc import Iterator
from unittest.mock import patch

import numpy as np

from sk6812 import Driver, Set, StripConfig
from sk6812.output.pio import machine, program
from tests.rig import pio
from tests.rig.packets import SACN_PORT, sacn, udp_socket
from tests.rig.pi import Pi

from .hot_paths import array_to_device, effect_costs_s
from .measure import PIXELS, SECONDS, US, Row, best_cpu_s, node, noise, rate, ticks
from .rivalry import process_ms, work

COLUMNS = ("Measured",)
_EIGHT_LANES = "pio:20-27"
_MANY = 8 * PIXELS
_ROUNDS = 3


def _pi() -> Pi:
    pi = Pi()
    pi.boot("pi5")
    return pi


def _frame_rate(pixels: int, *, late: bool) -> float:
    pi = _pi()
    pi.hardware.pio_returns_late = late
    work("flat_out", US, _EIGHT_LANES, pixels)
    return rate(pi.wire("pio:20").starts())


def _fade_rate() -> float:
    wire = _pi().wire("pio:20")
    with Driver(StripConfig(pixels=PIXELS, output=_EIGHT_LANES)) as driver:
        driver.send(Set(kelvin=2700, brightness=60, transition=2 * SECONDS))
        time.sleep(1)
        wire.clear()
        time.sleep(SECONDS)
    return rate(wire.starts())


def _rates() -> Iterator[Row]:
    for what, pixels, goal in (
        ("8 lanes of 1,024 pixels", _MANY, 32),
        ("1,024 pixels over 8 lanes", PIXELS, 200),
    ):
        early, late = (_frame_rate(pixels, late=late) for late in (False, True))
        text = f"{early:.1f} frames a second; {late:.1f} on an older driver"
        yield Row(what, [text], str(goal), round(min(early, late)) >= goal)
    fade = _fade_rate()
    yield Row("A dim fade on those", [f"{fade:.0f} frames a second"], "200", fade >= 200)


def _from_sacn() -> Iterator[Row]:
    """Send frames that each have one level throughout, and look for others on the wire."""
    wire, count = _pi().wire("pio:12"), 250
    frames = [
        [sacn(bytes([level]) * 510, universe, sequence=level) for universe in range(1, 65)]
        for level in range(1, count + 1)
    ]
    text = f'[[strip]]\npixels = {16 * 680}\noutput = "pio:12-27"\n[strip.dmx]\ngamma = 1\n'
    with node(text), udp_socket() as sock:
        for tick in ticks(44, count / 44):
            for packet in frames[tick]:
                sock.sendto(packet, ("127.0.0.1", SACN_PORT))
        time.sleep(0.1)
    shown, torn = set(), 0
    for transfer in wire.transfers():
        # Playing these would take minutes. Past the mask and count, a word is one bit of all lanes.
        bits = pio.words(transfer.raw)[2:-1].view(np.uint16).reshape(-1, 8)
        whole = (bits == bits[0]).all() and set(bits[0].tolist()) <= {0, 0xFFFF}
        torn += transfer.torn or not whole
        if whole and bits[0].any():
            shown.add(bits[0].tobytes())
    yield Row(
        "16 lanes of 680, sACN at 44 Hz",
        [f"{len(shown)} of {count} frames shown, {torn} torn"],
        "every frame, none torn",
        len(shown) == count and not torn,
    )


def _ratio(what: str, cost_s: float, base_s: float, base: str, most: int) -> Row:
    text = f"{cost_s * 1e6:.0f} µs, {cost_s / base_s:.1f} times {base}"
    return Row(what, [text], f"at most {most} times", cost_s <= most * base_s)


def _costs() -> Iterator[Row]:
    """Measure both sides of each ratio in turns, so that a slow spell falls on both."""
    _pi().instant_spi()
    few, many = itertools.cycle(noise(PIXELS)), itertools.cycle(noise(_MANY))
    with (
        # This output paces itself by the clock, so it too must take the wire for instant.
        patch.object(program, "busy_s", lambda _: 0),
        patch.object(machine, "_TAIL_S", 0),
        array_to_device(PIXELS) as to_spi,
        array_to_device(_MANY, _EIGHT_LANES) as to_pio,
    ):
        rounds = [
            (best_cpu_s(lambda: to_spi(next(few)), 3), best_cpu_s(lambda: to_pio(next(many)), 3))
            for _ in range(_ROUNDS)
        ]
    spi_s, pio_s = np.min(rounds, axis=0)
    yield _ratio("Array to device, 8,192 pixels", pio_s, spi_s, "1,024 on SPI", 6)

    for shape, layout in (("a strip", None), ("a matrix of 128 x 64", {"width": 128})):
        costs = effect_costs_s(StripConfig(pixels=_MANY, output=_EIGHT_LANES, layout=layout))
        slowest = max(costs, key=costs.__getitem__)
        what = f"The slowest effect, 8,192 pixels as {shape} ({slowest})"
        yield _ratio(what, costs[slowest], pio_s, "array to device", 10)

    sides = (("spi", PIXELS), (_EIGHT_LANES, _MANY))
    rounds = [[process_ms(US, *side, model="pi5") for side in sides] for _ in range(_ROUNDS)]
    spi_s, pio_s = np.median(rounds, axis=0) / 1e3
    what = "Process CPU a frame, 8,192 pixels of sACN at 30 Hz"
    yield _ratio(what, pio_s, spi_s, "1,024 on SPI", 3)


def rows() -> Iterator[Row]:
    """Measure the PIO output."""
    yield from _rates()
    yield from _from_sacn()
    yield from _costs()
