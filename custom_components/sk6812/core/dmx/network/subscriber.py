"""A strip as the DMX thread knows it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from ipaddress import ip_address, ip_network

from ...interface.state import Finding
from ...settings.dmx import DmxConfig
from ...settings.strip import StripConfig
from ..fixture import Device
from ..merge.frames import FrameBuilder
from ..patch import LiveFrame
from .datagrams import Origin


class Subscriber:
    """Whom a strip listens to, and where its frames and findings go."""

    def __init__(
        self,
        config: StripConfig,
        on_frame: Callable[[LiveFrame | None], None],
        on_change: Callable[[], None],
        device: Device | None,
    ) -> None:
        self.frames = FrameBuilder(config, on_frame, on_change)
        self.on_change = on_change
        self.device = device
        self.findings: tuple[Finding, ...] = ()
        self._configure(config.dmx or DmxConfig())

    def _configure(self, dmx: DmxConfig) -> None:
        self.dmx = dmx
        self.choosy = bool(dmx.allow or dmx.interface)
        self.allows = _allow_list(dmx.allow)

    def repatch(self, config: StripConfig, now: float) -> None:
        """Take other DMX settings."""
        old, new = self.dmx, config.dmx or DmxConfig()
        self._configure(new)
        if replace(old, long_name=new.long_name) != new:
            self.frames.repatch(config, self._keeps, now)

    def _keeps(self, protocol: str, address: str) -> bool:
        return protocol in self.dmx.protocols and (protocol == "ola" or self.allows(address))

    def hears(self, origin: Origin, interfaces: Mapping[str, int]) -> bool:
        """Say whether a datagram came by a way that the strip listens on."""
        chosen = self.dmx.interface
        return not (chosen and origin.shared) or origin.interface == interfaces.get(chosen or "")


def _allow_list(allow: tuple[str, ...]) -> Callable[[str], bool]:
    """Return a test of sender addresses. An empty list lets everyone in."""
    networks = [ip_network(text, strict=False) for text in allow]

    @lru_cache(maxsize=256)
    def allows(address: str) -> bool:
        return not networks or any(ip_address(address) in network for network in networks)

    return allows
