"""`sk6812 init`: a first file for a node."""

import os
from importlib.resources import files
from pathlib import Path
from string import Template

from sk6812 import ConfigError, Sk6812Error, StripConfig
from sk6812.output import offers
from sk6812.output.header import drawing
from sk6812.settings.port import parse_port

from ..config import Address
from ..terminal import plain, table

_LANE_PIXELS = 60


def init(
    file: Path, *, chip: str, pixels: str | int | None, output: str | None, network: bool | None
) -> None:
    """Write a commented file, never over an existing one."""
    output = output or _likeliest_output()
    pixels = _LANE_PIXELS * _lanes(output) if pixels is None else pixels
    strip = StripConfig.from_dict({"chip": chip, "pixels": pixels, "output": output})
    if network is None and os.isatty(0) and not file.exists():
        answer = input("Let Home Assistant and other machines reach this node? [y/N] ")
        network = answer.strip().lower().startswith("y")
    listen = f"{'0.0.0.0' if network else Address().host}:{Address().port}"
    example = Template(files("ola_plugin").joinpath("example.toml").read_text("utf-8"))
    text = example.substitute(
        listen=listen,
        chip=strip.chip,
        pixels=strip.pixels,
        output=strip.output,
        lanes=list(strip.lanes),
    )
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as new:
            new.write(text)
    except OSError as error:
        raise Sk6812Error(
            f"{file}: {error.strerror}. Give a new file in a writable folder."
        ) from None
    print(plain(f"Wrote {file}: {strip.pixels} x {strip.chip} on {strip.output}."))
    if strip.port.kind != "virtual":
        _explain_pins(strip)
    if network:
        print(plain(f"Home Assistant will ask for the token: sk6812 token {file}"))
    else:
        print(
            "Only this machine can reach it. To offer it to the network, see `listen` in the file."
        )


def _likeliest_output() -> str:
    devices = {"pio": "/dev/pio0", "spi": "/dev/spidev0.0"}
    for offer in offers():
        if (device := devices.get(parse_port(offer.output).kind)) and Path(device).exists():
            return offer.output
    return "virtual"


def _lanes(output: str) -> int:
    try:
        return len(parse_port(output).gpios) or 1
    except ConfigError:  # The strip's own check names the setting.
        return 1


def _explain_pins(strip: StripConfig) -> None:
    offered = offers()
    gpios = strip.port.gpios or next((o.gpios for o in offered if o.output == strip.output), ())
    if gpios:
        print("\nThe header from above, with the USB ports at the bottom. An arrow marks data:\n")
        print(drawing(gpios))
    print("\nThis board's outputs, for `output` in the file. They count GPIOs, not pins:")
    print(table(("Output", ""), [(offer.output, offer.label) for offer in offered]), end="\n\n")
