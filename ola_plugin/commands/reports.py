"""`sk6812 check`, `patch` and `doctor`: what there is to say about a file, without running it."""

from math import inf
from pathlib import Path
from textwrap import indent

from sk6812 import OutputError, StripConfig
from sk6812.dmx import effect_tables, patch_table
from sk6812.output import check, measure_bit_rate, offers, timing
from sk6812.output.header import header_pin

from ..file import read_config
from ..terminal import plain, table, title

_HEADROOM = 1.2  # A supply should not run at its rating for hours.
_RATE_TOLERANCE = 0.03
_NO_STRIP = "The file has no strip yet."


def check_file(file: Path) -> None:
    """Validate a file, and print what it says."""
    strips = read_config(file).strip
    print(plain(f"{file} is valid."))
    if not strips:
        print(_NO_STRIP)
    for strip in strips:
        print(title(strip))
        if strip.layout:
            picture = strip.picture
            shape = f" in {picture.width} x {picture.height}" if picture.is_matrix else ""
            print(f"  picture: {picture.pixels} pixels{shape}")
        for segment in strip.segment:
            where = f"pixels {segment.start}-{segment.stop - 1}"
            if segment.rectangle:
                where = "{2} x {3} at column {0}, row {1}".format(*segment.rectangle)
            print(plain(f"  segment {segment.name}: {where}"))
        if strip.dmx:
            rows = patch_table(strip)
            first, last = rows[0].universe, rows[-1].universe
            universes = f"universe {first}" if first == last else f"universes {first}-{last}"
            print(f"  {', '.join(strip.dmx.protocols)}: {universes}")


def patch(file: Path) -> None:
    """Print each strip's universes and slots."""
    strips = read_config(file).strip
    if not strips:
        print(_NO_STRIP)
    for strip in strips:
        print(title(strip))
        if not strip.dmx:
            print("  Takes no DMX. Add a [strip.dmx] table to patch it.")
            continue
        rows = [
            (r.universe, f"{r.first_slot}-{r.last_slot}", r.content) for r in patch_table(strip)
        ]
        print(table(("Universe", "Slots", "Content"), rows))
        for header, values in effect_tables(strip):
            print(f"\n{table(header, values)}")


def doctor(file: Path | None) -> int:
    """Print findings, timing and supply for each strip; fail if one cannot work here."""
    strips = read_config(file).strip if file else ()
    if not strips:
        # `sk6812 install` readies an empty node for the longer strip.
        why, pixels = (_NO_STRIP, 1024) if file else ("No file is given.", 60)
        output = next(offer.output for offer in offers() if offer.output != "virtual")
        print(f"{why} So this is for {pixels} common pixels on {output}.")
        strips = (StripConfig(pixels=pixels, output=output),)
    failed = False
    for strip in strips:
        findings = check(strip)
        failed |= any(finding.severity == "error" for finding in findings)
        notes = [f"{finding.severity.upper()}: {finding.message}" for finding in findings]
        lines = notes or ["Nothing to put right."]
        lines += [*_pins(strip), *_timing(strip), *_measured(strip), *_supply(strip)]
        print(title(strip), indent(plain("\n".join(lines)), "  "), sep="\n")
    return int(failed)


def _pins(strip: StripConfig) -> list[str]:
    rows, first = [], 0
    for gpio, count in zip(strip.port.gpios, strip.lanes, strict=False):
        rows.append((gpio, header_pin(gpio), f"LEDs {first}-{first + count - 1}"))
        first += count
    if strip.power_pin is not None:
        level = "low" if strip.power_active_low else "high"
        rows.append((strip.power_pin, header_pin(strip.power_pin), f"the supply, on when {level}"))
    lines = [table(("GPIO", "Header pin", "Drives"), rows)] if rows else []
    if strip.port.kind == "pio":
        lines.append("The PIO output has been run only on an emulator, never on a physical Pi 5.")
    return lines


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


def _measured(strip: StripConfig) -> list[str]:
    try:
        measured = measure_bit_rate(strip)
    except OutputError as error:
        why = "is in use; stop the node first" if error.code == "in_use" else "does not open"
        return [f"Bit rate: not measured, as the output {why}"]
    if measured is None:
        return []
    expected = timing(strip).bit_rate
    lines = [f"Bit rate: {measured / 1e3:.0f} kbit/s measured, {expected / 1e3:.0f} expected"]
    if abs(measured / expected - 1) > _RATE_TOLERANCE:
        lines.append(
            "These differ. Either the clock is not as assumed, which changes every pulse, or the "
            "controller pauses between bytes, which only lowers the frame rate. "
            "A busy machine also blurs the figure."
        )
    return lines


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
        which = "The data line" if len(strip.lanes) == 1 else "Each data line"
        lines.append(f"{which} needs a level shifter from 3.3 V to 5 V.")
    return lines
