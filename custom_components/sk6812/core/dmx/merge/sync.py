"""Whose data a sync packet releases."""

from math import inf

from ..protocols.packets import Sync
from .streams import Source

_TIMEOUT_S = {"sacn": 2.5, "artnet": 4.0}


def served(packet: Sync, address: str, sources: list[Source], now: float) -> list[Source]:
    """Return those of its protocol's sources that a sync packet speaks for.

    ArtSync speaks for its sender. In sACN one sender may keep time for all, but a source that
    keeps its own is left to it: a backup's sync would cut the main desk's frames in two.
    """
    if packet.protocol == "artnet":
        return [source for source in sources if address in source.addresses]
    kin = [source for source in sources if source.cid == packet.cid]
    own = [source for source in kin if address in source.addresses] or kin
    for source in own:
        if any(stream.sync == packet.address for stream in source.streams.values()):
            source.syncs_itself_until = now + _TIMEOUT_S["sacn"]
    return [source for source in sources if source in own or source.syncs_itself_until <= now]


def holds_until(source: Source, now: float) -> float:
    """Return until when, after a sync packet, a source's data waits for the next."""
    # Art-Net has no sync while merging, so there a sync packet ends the holding.
    merging = source.protocol == "artnet" and any(
        other is not stream and other.source.protocol == "artnet"
        for stream in source.streams.values()
        for other in stream.universe.streams
    )
    return -inf if merging else now + _TIMEOUT_S[source.protocol]
