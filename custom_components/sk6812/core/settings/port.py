"""The `output` setting: which hardware drives a strip, on which pins."""

import re
from itertools import groupby
from typing import NamedTuple

from ..errors import ConfigError
from .values import refuse

MAX_LANES = 24
LAST_GPIO = 27
PINS = {"pwm": (12, 13, 18, 19), "pcm": (21,)}
_SPI_DATA = {"/dev/spidev0": 10, "/dev/spidev1": 20}  # The buses that lie alike on every Pi.


class Port(NamedTuple):
    """An `output` setting taken apart."""

    kind: str  # pio, spi, pwm, pcm or virtual
    device: str = ""
    gpios: tuple[int, ...] = ()  # One for each lane, where the setting names pins.

    @property
    def bus(self) -> int:
        """The number of an SPI output's bus."""
        return int(re.findall(r"[0-9]+", self.device)[0])

    @property
    def resources(self) -> set[str]:
        """The hardware that only one strip can use, by name."""
        if self.kind == "spi":
            pin = _SPI_DATA.get(self.device.rpartition(".")[0])
            return {f"SPI bus {self.bus}"} | ({f"GPIO {pin}"} if pin else set())
        channels = {f"PWM channel {gpio % 2}" for gpio in self.gpios if self.kind == "pwm"}
        return channels | {f"GPIO {gpio}" for gpio in self.gpios}


def parse_port(text: str) -> Port:
    """Read an `output` setting, or raise ConfigError."""
    kind, _, rest = (part.strip() for part in text.lower().partition(":"))
    if kind == "virtual" and not rest:
        return Port(kind)
    if kind == "spi" and re.fullmatch(r"(/dev/spidev[0-9]{1,3}\.[0-9]{1,3})?", rest):
        return Port(kind, device=rest or "/dev/spidev0.0")
    if kind == "pio":
        return Port(kind, gpios=_pio_pins(rest, text))
    if kind in PINS:
        return Port(kind, gpios=_dma_pins(kind, rest, text))
    raise refuse("pio:GPIOS, spi, spi:/dev/spidevB.C, pwm:GPIO, pcm:GPIO or virtual", text)


def standard_output(text: str) -> str:
    """Return an `output` setting in its standard spelling."""
    port = parse_port(text)
    where = spell_pins(port.gpios) or port.device
    return f"{port.kind}:{where}" if ":" in text and where else port.kind


def spell_pins(gpios: tuple[int, ...]) -> str:
    """List pins in their order, with each run of three or more as a range."""
    runs = [[p for _, p in run] for _, run in groupby(enumerate(gpios), lambda at: at[1] - at[0])]
    return ",".join(f"{r[0]}-{r[-1]}" if len(r) > 2 else ",".join(map(str, r)) for r in runs)


def _pins(text: str) -> tuple[int, ...]:
    """Read a list of pins and ranges; give none if it is something else."""
    pins: list[int] = []
    for item in text.replace("gpio", "").removesuffix(",").split(","):
        if not (ends := re.fullmatch(r"\s*([0-9]{1,3})\s*(?:[-\u2013]\s*([0-9]{1,3})\s*)?", item)):
            return ()
        first, last = int(ends[1]), int(ends[2] or ends[1])
        step = 1 if first <= last else -1
        pins += range(first, last + step, step)
    return tuple(pins)


def _pio_pins(pins: str, text: str) -> tuple[int, ...]:
    gpios = _pins(pins)
    if not gpios or max(gpios) > LAST_GPIO:
        wanted = f"GPIO numbers from 0 to {LAST_GPIO}, such as pio:18, pio:20-27 or pio:23,5,17"
        raise refuse(wanted, text, " They are not the header's pin numbers.")
    if twice := [gpio for gpio in gpios if gpios.count(gpio) > 1]:
        raise ConfigError(f"names GPIO {twice[0]} twice. Give each lane its own pin.")
    if len(gpios) > MAX_LANES:
        raise ConfigError(f"names {len(gpios)} pins. A strip has at most {MAX_LANES} lanes.")
    return gpios


def _dma_pins(kind: str, pins: str, text: str) -> tuple[int, ...]:
    gpios = _pins(pins)
    if not gpios or not set(gpios) <= set(PINS[kind]):
        choices = ", ".join(f"{kind}:{gpio}" for gpio in PINS[kind])
        raise refuse(f"a GPIO pin that can do {kind.upper()} ({choices})", text)
    if len({gpio % 2 for gpio in gpios}) < len(gpios):
        cure = "12 or 18 with 13 or 19, such as pwm:18,13" if kind == "pwm" else "pcm:21"
        raise refuse(f"at most one pin of each {kind.upper()} channel", text, f" Use {cure}.")
    return gpios
