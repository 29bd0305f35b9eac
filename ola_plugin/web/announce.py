"""Tells the network about the node by multicast DNS, and again when its addresses change."""

import asyncio
import logging
import re
from collections.abc import Sequence
from errno import EADDRNOTAVAIL, ENETDOWN, ENETUNREACH, ENODEV
from ipaddress import IPv4Address, IPv6Address, ip_address
from itertools import count
from zlib import crc32

import ifaddr
import zeroconf
from zeroconf.asyncio import AsyncZeroconf

from ..strips import RunningStrips
from .messages import API_VERSION

_LOGGER = logging.getLogger(__name__)

SERVICE = "_sk6812._tcp.local."
LOOK_EVERY_S = 5.0
REPEAT_AT_LOOKS = (1, 2, 4, 8, 16)  # After a power cut, the switch may come up later than we do.
CONTAINER_BRIDGES = ("docker", "br-", "virbr")

Address = IPv4Address | IPv6Address


def _is_news(record: logging.LogRecord) -> bool:
    """Keep out zeroconf's traceback for a packet that it sent as the network went away."""
    error = record.exc_info[1] if record.exc_info else None
    return getattr(error, "errno", None) not in (ENETDOWN, ENETUNREACH, ENODEV, EADDRNOTAVAIL)


logging.getLogger("zeroconf").addFilter(_is_news)


async def announce(running: RunningStrips, bound: Sequence[Address], port: int) -> None:
    """Announce the addresses that reach the listening sockets, until cancelled."""
    warned = False
    while True:
        try:
            await _announce_until_change(running, bound, port)
            warned = False
        except (OSError, RuntimeError, zeroconf.Error) as error:
            if not warned:
                _LOGGER.warning(
                    "Cannot announce this node (%r); trying on. "
                    "Meanwhile, add it to Home Assistant by its address.",
                    error,
                )
            warned = True
            await asyncio.sleep(LOOK_EVERY_S)


async def _announce_until_change(
    running: RunningStrips, bound: Sequence[Address], port: int
) -> None:
    addresses = await asyncio.to_thread(reachable_at, bound)
    if not addresses:
        await asyncio.sleep(LOOK_EVERY_S)
        return
    # Its sockets are tied to the addresses, so each set of them gets a responder of its own.
    async with AsyncZeroconf(interfaces=addresses) as responder:
        service = _service(running, addresses, port)
        await (await responder.async_register_service(service, allow_name_change=True))
        for look in count(1):
            await asyncio.sleep(LOOK_EVERY_S)
            if await asyncio.to_thread(reachable_at, bound) != addresses:
                return
            if look in REPEAT_AT_LOOKS:
                await (await responder.async_update_service(service))


def _service(running: RunningStrips, addresses: list[str], port: int) -> zeroconf.ServiceInfo:
    # A DNS label holds 63 bytes and no dot; the id keeps nodes of one name apart.
    label = _clip(re.sub(r"[^\w -]+", "-", running.name), 48)
    # Nobody can say goodbye from an address that is gone. Under its old host name, the one update
    # that Home Assistant gets would still list the old address.
    host = f"sk6812-{running.id[:8]}-{crc32(' '.join(addresses).encode()):08x}.local."
    return zeroconf.ServiceInfo(
        SERVICE,
        f"{label} {running.id[:8]}.{SERVICE}",
        port=port,
        properties={"id": running.id, "name": _clip(running.name, 250), "api": str(API_VERSION)},
        server=host,
        parsed_addresses=addresses,
    )


def _clip(text: str, most_bytes: int) -> str:
    return text.encode()[:most_bytes].decode(errors="ignore")


def reachable_at(bound: Sequence[Address]) -> list[str]:
    """Return the addresses at which other machines can reach the sockets."""
    found: set[str] = set()
    for adapter in ifaddr.get_adapters():
        for entry in adapter.ips:
            address = ip_address(entry.ip if isinstance(entry.ip, str) else entry.ip[0])
            reachable = not (
                address.is_loopback
                or (address.version == 6 and address.is_link_local)
                or adapter.name.startswith(CONTAINER_BRIDGES)
            )
            if address in bound or (
                reachable and any(b.is_unspecified and b.version == address.version for b in bound)
            ):
                found.add(str(address))
    return sorted(found)
