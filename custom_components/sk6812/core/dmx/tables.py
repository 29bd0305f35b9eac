"""The tables that an operator types into a desk."""

from collections.abc import Iterator
from typing import NamedTuple

from ..interface.state import PatchRow
from ..settings.dmx import EFFECT_SLOTS
from ..settings.strip import StripConfig
from .cues import RANGES
from .patch import Patch, Window

_MEANINGS = {
    "dimmer": "0 is dark",
    "speed": "0 to 100%; 128 is usual",
    "intensity": "0 to 100%; 128 is usual",
    "effect": "see below; off is the plain colour",
    "palette": "see below",
    "preset": "see below",
}


class Table(NamedTuple):
    """Text in columns."""

    header: tuple[str, ...]
    rows: list[tuple[str, ...]]


def patch_table(config: StripConfig) -> tuple[PatchRow, ...]:
    """Return a row a universe."""
    if config.dmx is None:
        return ()
    patch, protocols = Patch(config), set(config.dmx.protocols)
    own = patch.universes("artnet" if protocols - {"ddp"} == {"artnet"} else "sacn")
    art = patch.universes("artnet") if "artnet" in protocols else own
    rows = []
    for window, number, art_number in zip(patch.windows, own, art, strict=True):
        content = ", ".join(_contents(patch, window))
        if art != own:
            content += f"; universe {art_number} in Art-Net"
        if protocols == {"ddp"}:  # Its universes and slots mean nothing to the sender.
            start = config.dmx.ddp_offset + window.start
            content += f"; bytes {start}-{start + window.size - 1} in DDP"
        first, last = window.first + 1, window.first + window.size
        rows.append(PatchRow(universe=number, first_slot=first, last_slot=last, content=content))
    return tuple(rows)


def _contents(patch: Patch, window: Window) -> Iterator[str]:
    mode = patch.mode
    if mode.dimmer and window.start == 0:
        yield "dimmer"
    start = max(window.start - mode.dimmer, 0)
    stop = window.start + window.size - mode.dimmer
    if stop <= start:
        return
    kind = "effects" if mode.effects else "16-bit " * (mode.depth - 1) + "RGBW"[: mode.colors]
    first, last = start // mode.width + 1, (stop - 1) // mode.width + 1
    numbers = f"fixture {first}" if first == last else f"fixtures {first}-{last}"
    yield f"{kind} for the whole strip" if mode.single else f"{kind} {numbers}"
    if start % mode.width:
        yield f"fixture {first} begins in the universe before"
    if stop % mode.width:
        yield f"fixture {last} runs on into the next"


def effect_tables(config: StripConfig) -> list[Table]:
    """Return each light's address, its slots and their values; none but in mode "effects"."""
    patch = Patch(config)
    if not patch.mode.effects:
        return []
    addresses = [
        (str(row.universe), str(slot))
        for row in patch_table(config)
        for slot in range(row.first_slot, row.last_slot + 1)
    ]
    lights = zip(patch.lights.values(), addresses[:: patch.mode.width], strict=True)
    slots = [(str(at), kind, _MEANINGS.get(kind, "")) for at, kind in enumerate(EFFECT_SLOTS, 1)]
    return [
        Table(("Light", "Universe", "Address"), [(name, *address) for name, address in lights]),
        Table(("Slot", "Sets", "Values"), [*slots]),
        *(
            Table(
                ("Values", kind.capitalize()),
                [(f"{a}-{b}" if a < b else str(a), name) for a, b, name in ranges],
            )
            for kind, ranges in RANGES.items()
        ),
    ]
