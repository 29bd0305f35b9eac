"""What the tests of the outputs share."""

import gc
import os
import subprocess
import sys
import threading
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pytest

from sk6812 import OutputError, StripConfig
from sk6812.output import open_output

_HOST = """
import sys, numpy
from sk6812 import Driver, StripConfig
drivers = [Driver(StripConfig(pixels=4, output=output)) for output in sys.argv[1:]]
for driver in drivers:
    driver.show(numpy.full((4, 3), 255, numpy.uint8))
sys.stdin.read()
for driver in drivers:
    driver.close()
"""
WHITE = bytes([255] * 12)
BLACK = bytes(12)


def opened(output="spi", pixels=4, **settings):
    return closing(open_output(StripConfig(output=output, pixels=pixels, **settings)))


def refusal(output="spi", pixels=4, **settings):
    with pytest.raises(OutputError) as caught, opened(output, pixels, **settings):
        pass
    return caught.value


def noise(size, seed=0):
    return np.random.default_rng(seed).integers(1, 256, size, np.uint8)


@contextmanager
def other_program(*outputs):
    """Another process, which shows WHITE on each output."""
    with subprocess.Popen([sys.executable, "-c", _HOST, *outputs], stdin=subprocess.PIPE) as host:
        yield host


def children(pid="self"):
    """The rpi-ws281x processes that a process has started."""
    listed = " ".join(task.read_text() for task in Path(f"/proc/{pid}/task").glob("*/children"))
    return [
        int(child)
        for child in listed.split()
        if b"ws281x.py" in Path(f"/proc/{child}/cmdline").read_bytes()
    ]


def descriptors(pid="self"):
    return len(list(Path(f"/proc/{pid}/fd").iterdir()))


def resources():
    gc.collect()  # So that what earlier tests dropped is not counted.
    return threading.active_count(), descriptors(), children()


@contextmanager
def as_nobody():
    os.seteuid(65534)
    try:
        yield
    finally:
        os.seteuid(0)
