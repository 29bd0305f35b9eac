"""Keeps a stranger's text as text in descriptions, which the front end reads as Markdown."""

import re


def escape(text: str) -> str:
    """Return text as one line in which nothing makes a link, an image, a tag or emphasis."""
    # A full stop matters only before a letter, where it could make "www.example.org" a link.
    return re.sub(r"([\\`*_\[\]<>&#|~!:@+=-]|\.(?=\w))", r"\\\1", " ".join(text.split()))


def code_block(text: str) -> str:
    """Return lines as a block to copy from, inside a fence longer than any that they hold."""
    fence = "`" * (3 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}\n{text}\n{fence}"
