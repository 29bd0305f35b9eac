"""Puts the core's messages, which speak of a file's keys, in the words that the forms show."""

import re

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.translation import async_get_cached_translations

from .const import DOMAIN

_QUOTED = r"""(?<!\w)'[^']*'|"[^"]*"|`[^`]*`"""
_OUTPUT = r"\b(?:(?:pio|pwm|pcm):\d+(?:[,-]\d+)*|spi:/dev/spidev\d+\.\d+)"
_TABLE = r"^(dmx|layout) table: "


def _texts(hass: HomeAssistant, category: str) -> dict[str, str]:
    return async_get_cached_translations(hass, hass.config.language, category, DOMAIN)


@callback
def output_label(hass: HomeAssistant, output: str) -> str:
    """Return an `output` setting as people read it: "pwm:12" is "PWM on GPIO 12"."""
    kind, _, place = output.partition(":")
    if kind == "spi" and place:
        kind, place = "spi_bus", place.removeprefix("/dev/spidev")
    text = _texts(hass, "selector").get(f"component.{DOMAIN}.selector.output.options.{kind}")
    return text.format(place=place) if text else output


def table_of(fault: Exception | str) -> str:
    """Return the table that a message names, if any: two tables may have a key in common."""
    found = re.match(_TABLE, str(fault))
    return found[1] if found else ""


@callback
def in_labels(hass: HomeAssistant, fault: Exception | str, step: str = "strip") -> str:
    """Return a message with the labels of a step's form in place of keys and outputs."""
    labels = {"spi": "SPI"}
    for path, text in _texts(hass, "config").items():
        found = re.search(rf"\.step\.{step}\.(?:sections\.(\w+)\.)?data\.(\w+)$", path)
        if found and (found[2] not in labels or found[1] == table_of(fault)):
            labels[found[2]] = f"\u201c{text}\u201d"

    def label(found: re.Match[str]) -> str:
        return output_label(hass, found[0]) if found["output"] else labels.get(found[0], found[0])

    # A key of one word is also plain English, except where it opens the message.
    words = rf"{_QUOTED}|(?P<output>{_OUTPUT})|(?<= )spi(?=[ .,:])|\b[a-z]+(?:_[a-z]+)+\b|^[a-z]+\b"
    return re.sub(words, label, re.sub(_TABLE, "", str(fault)))
