"""Fixtures for the integration: real strips on the emulated Pi, near and on a node."""

import asyncio
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import pytest_socket

# Imported before the test harness can put its own `custom_components` package in the way.
from custom_components.sk6812.core.driver import driver, pacing
from tests.integration.common import add_local, pair, toml
from tests.rig.node import Node


@pytest.fixture
def on_pi(pi, socket_enabled, enable_custom_integrations):
    """The emulated Pi, with the integration installed and the Pi's own addresses open."""
    pytest_socket.socket_allow_hosts(["127.0.0.1", "192.0.2.1"])
    return pi


@pytest.fixture
def start_node(on_pi, tmp_path):
    """Starts `sk6812 run` for strips with these settings."""
    with ExitStack() as nodes:

        async def start(*strips, folder="node", port=6812, edit=False, **options):
            text = toml(*strips, listen=f"0.0.0.0:{port}", edit=edit)
            node = Node(tmp_path / folder, text, port=port, **options)
            return await asyncio.to_thread(nodes.enter_context, node)

        yield start


@pytest.fixture(params=["local", "node"])
def add_strip(request, hass, on_pi, start_node):
    """Adds the strip "Desk", once on this machine and once on a node, and returns its wire."""

    async def add(**settings):
        if request.param == "local":
            await add_local(hass, **settings)
        else:
            await pair(hass, await start_node(settings))
        return on_pi.wire("spi", settings.get("chip", "sk6812"))

    return add


@pytest.fixture
def clock(monkeypatch):
    """Stops the clock of local strips; add seconds to `clock.now` to move it."""
    clock = SimpleNamespace(now=time.monotonic())
    monkeypatch.setattr(driver, "monotonic", lambda: clock.now)
    return clock


@pytest.fixture
def hurry(monkeypatch):
    """Has a local strip's changes written at once, where their ration allows it."""
    monkeypatch.setattr(pacing, "_SOONEST_S", 0.001)
