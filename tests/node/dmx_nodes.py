"""A node whose DMX bytes reach the wire unchanged."""

import json

from tests.rig.node import Node


def strip_text(pixels=1, *, name="Stage", output="spi", strip="", **dmx):
    settings = "".join(f"{key} = {json.dumps(value)}\n" for key, value in dmx.items())
    return (
        f'[[strip]]\nname = "{name}"\npixels = {pixels}\noutput = "{output}"\n'
        f"gamma = 1\ndither = false\ntransition = 0\n{strip}\n[strip.dmx]\n{settings}"
    )


def grb(levels):
    """RGB levels in the order of the wire."""
    return bytes(levels[at + step] for at in range(0, len(levels), 3) for step in (1, 0, 2))


def ramp(count, start=0):
    """Levels whose period shows a slip at a universe's edge."""
    return [(start + index) % 251 for index in range(count)]


def dmx_node(folder, pixels=1, **settings):
    return Node(folder, strip_text(pixels, **settings))
