"""`sk6812 check`, `patch` and `doctor`: what there is to say about a file, without running it."""

from math import inf
from pathlib import Path
from textwrap import indent

from sk6812 import StripConfig
from sk6812.dmx import patch_table
from sk6812.output import check, timing

from ..file import read_config
from ..terminal import plain, table, title

_HEADROOM = 1.2  # A supply should not run at its rating for hours.


def check_file(file: Path) -> None:
    """Validate a file, and print what it says."""
    config = read_config(file)
    print(plain(f"{file} is valid."))
    for strip in config.strip:
        print(title(strip))
        for segment in strip.segment:
            print(plain(f"  segment {segment.name}: pixels {segment.start}-{segment.stop - 1}"))
        if strip.dmx:
            rows = patch_table(strip)
            first, last = rows[0].universe, rows[-1].universe
            universes = f"universe {first}" if first == last else f"universes {first}-{last}"
            print(f"  {', '.join(strip.dmx.protocols)}: {universes}")


def patch(file: Path) -> None:
    """Print each strip's universes and slots."""
    for strip in read_config(file).strip:
        print(title(strip))
        if not strip.dmx:
            print("  Takes no DMX. Add a [strip.dmx] table to patch it.")
            continue
        rows = [
            (r.universe, f"{r.first_slot}-{r.last_slot}", r.content) for r in patch_table(strip)
        ]
        print(table(("Universe", "Slots", "Content"), rows))


def doctor(file: Path | None) -> int:
    """Print findings, timing and supply for each strip; fail if one cannot work here."""
    if not file:
        print("No file is given, so this is for 60 common pixels on SPI.")
    failed = False
    for strip in read_config(file).strip if file else [StripConfig(pixels=60)]:
        findings = check(strip)
        failed |= any(finding.severity == "error" for finding in findings)
        notes = [f"{finding.severity.upper()}: {finding.message}" for finding in findings]
        lines = [*(notes or ["Nothing to put right."]), *_timing(strip), *_supply(strip)]
        print(title(strip), indent(plain("\n".join(lines)), "  "), sep="\n")
    return int(failed)


def _timing(strip: StripConfig) -> list[str]:
    wire = timing(strip)
    rows = [
        (
            pulse.name,
            f"{pulse.ns:.0f} ns",
            f"{pulse.window.least:.0f}"
            + (f"-{pulse.window.most:.0f}" if pulse.window.most < inf else " or more"),
            "ok" if pulse.fits else "OUTSIDE",
        )
        for pulse in wire.pulses
    ]
    guess = "" if wire.exact else " (assumed: this board's clock is not known)"
    return [
        f"Clock: {wire.clock_hz / 1e6:.3f} MHz{guess}; reset {wire.reset_ns / 1000:.0f} us",
        table(("Pulse", "Width", "Datasheet", ""), rows),
        f"Top frame rate: {wire.frame_rate:.1f} frames a second",
    ]


def _supply(strip: StripConfig) -> list[str]:
    part = strip.part
    pixel_ma = part.idle_ma + 3 * part.color_ma + (strip.colors == 4) * part.white_ma
    full_a = strip.pixels * pixel_ma / 1000
    most_a = min(full_a, (strip.max_current_ma or inf) / 1000)
    limit = f", limited to {most_a:.2f} A" if most_a < full_a else ""
    lines = [
        f"Draw: {full_a:.2f} A with every LED at full{limit}",
        f"Supply: {part.volts:g} V, {most_a * _HEADROOM:.2f} A "
        f"({most_a * _HEADROOM * part.volts:.1f} W) or more, with 20% to spare",
    ]
    if part.needs_level_shifter:
        lines.append("The data line needs a level shifter from 3.3 V to 5 V.")
    return lines
