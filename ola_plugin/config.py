"""The settings of a node: its strips, its web server and where it keeps its state."""

import re
from dataclasses import dataclass
from ipaddress import ip_address
from itertools import combinations
from typing import NamedTuple

from sk6812 import ConfigError, StripConfig
from sk6812.settings.named import check_distinct
from sk6812.settings.record import Settings, Table, setting
from sk6812.settings.values import Flag, Many, Text, refuse

MAX_STRIPS = 32


class Address(NamedTuple):
    """Where the web server listens."""

    host: str = "127.0.0.1"
    port: int = 6812

    @property
    def private(self) -> bool:
        """Whether only this machine can connect."""
        return ip_address(self.host).is_loopback

    @property
    def url(self) -> str:
        """The page's address as seen from this machine."""
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)
        return f"http://{f'[{host}]' if ':' in host else host}:{self.port}/"


def _address(text: str) -> Address | None:
    if text.lower() == "off":
        return None
    parts = re.fullmatch(
        r"\[?(.+?)\]?:([0-9]{1,5})", text.lower().replace("localhost", "127.0.0.1")
    )
    try:
        if parts and 0 < int(parts[2]) < 65536:
            return Address(str(ip_address(parts[1])), int(parts[2]))
    except ValueError:
        pass
    raise refuse('an IP address and port such as "0.0.0.0:6812", or "off"', text)


def _listen(text: str) -> str:
    _address(text)
    return text


@dataclass(frozen=True, kw_only=True)
class WebConfig(Settings):
    """The `[web]` table."""

    listen: str | None = setting(Text(check=_listen), default=None)
    edit: bool = setting(Flag(), default=False)

    @property
    def address(self) -> Address | None:
        """Where to listen, if anywhere."""
        return _address(self.listen) if self.listen else Address()


@dataclass(frozen=True, kw_only=True)
class HostConfig(Settings):
    """The `[node]` table."""

    name: str | None = setting(Text(), default=None)
    state_dir: str | None = setting(Text(1024), default=None)


@dataclass(frozen=True, kw_only=True)
class NodeConfig(Settings):
    """The whole file."""

    strip: tuple[StripConfig, ...] = setting(Many(Table(StripConfig), 0, MAX_STRIPS), default=())
    web: WebConfig = setting(Table(WebConfig), default=WebConfig())
    node: HostConfig = setting(Table(HostConfig), default=HostConfig())

    def _check(self) -> None:
        for one, other in combinations(self.strip, 2):
            if problem := _clash(one, other):
                raise ConfigError(f"strip {other.name!r}: {problem}", "output")
        check_distinct(self.strip, "strip")


def _clash(one: StripConfig, other: StripConfig) -> str | None:
    if shared := one.clash(other):
        return (
            f"output {other.output} is in use by strip {one.name!r} ({one.output}): both need "
            f"{shared}. Give each strip its own pins, SPI bus or PWM channel."
        )
    kinds = {one.port.kind, other.port.kind}
    if kinds == {"pwm", "pcm"} and one.dma_channel == other.dma_channel:
        return (
            f"DMA channel {other.dma_channel} is in use by strip {one.name!r}. "
            "Give PWM and PCM each their own dma_channel: 10 and 9 on a Pi 4, 10 and 14 before it."
        )
    return None
