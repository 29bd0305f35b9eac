"""A profile as a file: its name, and its XML."""

import re
import unicodedata
import zlib
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sk6812 import StripConfig
from sk6812.settings.named import Named

MAKER = "SK6812"


class File(NamedTuple):
    """A profile, ready to be saved or sent."""

    name: str  # ASCII with no spaces, quotes or slashes.
    data: bytes
    media_type: str
    advice: str  # How to patch it.


def model_name(config: StripConfig) -> str:
    """Return the name that a desk lists: the strip's, and its id if that says more."""
    return (
        config.name
        if Named(name=config.name).key == config.key
        else f"{config.name} ({config.key})"
    )


def ascii_name(name: str) -> str:
    """Return what is left of a name in the characters that every file system and desk takes."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[\w()-]+", letters))[:140]


def stem(config: StripConfig) -> str:
    """Return the model's name for a file; a checksum stands for what had to be left out."""
    name = model_name(config)
    safe = ascii_name(name)
    if safe != name:
        safe = f"{safe} {zlib.crc32(name.encode()):08x}".strip()
    return safe.replace(" ", "-")


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    """Add an element and return it."""
    element = SubElement(parent, tag, {name: str(value) for name, value in attributes.items()})
    element.text = None if text is None else str(text)
    return element


def document(root: Element, doctype: str = "") -> bytes:
    """Return an XML file."""
    indent(root)
    text = re.sub("[\ufffe\uffff]", "\ufffd", tostring(root, "unicode"))  # XML forbids those two.
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{doctype}{text}\n'.encode()
