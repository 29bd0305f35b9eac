"""What a browser for the service, on another machine, hears from a node."""

import asyncio
import ipaddress
import subprocess
import sys

import pytest
from zeroconf import ServiceStateChange
from zeroconf.asyncio import AsyncServiceBrowser, AsyncServiceInfo, AsyncZeroconf

from ola_plugin.web import announce
from tests.rig.network import Lan
from tests.rig.node import Node
from tests.rig.waiting import eventually_async
from tests.rig.web import NETWORK, NODE_ID, serving

SERVICE = "_sk6812._tcp.local."
STRIP = '[[strip]]\npixels = 4\noutput = "virtual"\n'


@pytest.fixture
def lan(pi):
    with Lan() as made:
        yield made


@pytest.fixture
async def heard(lan):
    """Return a function that lists the services, each as it was at its last event."""
    services = {}

    def note(zeroconf, name, state_change, **_):
        service = AsyncServiceInfo(SERVICE, name)
        if state_change is ServiceStateChange.Removed:
            services.pop(name, None)
        elif service.load_from_cache(zeroconf):
            services[name] = service

    async with (
        AsyncZeroconf(interfaces=[lan.address]) as listener,
        AsyncServiceBrowser(listener.zeroconf, SERVICE, handlers=[note]),
    ):
        yield lambda: list(services.values())


async def test_a_node_follows_addresses_that_come_late_and_change(lan, heard, tmp_path):
    host = lan.add_host(addressed=False)
    text = f'[node]\nname = "Shed"\n[web]\nlisten = "0.0.0.0:7000"\n{STRIP}'
    with Node(tmp_path, text, prefix=host.prefix) as node:
        for number in (40, 41):
            host.lease(number)
            await eventually_async(
                lambda: [service.parsed_addresses() for service in heard()] == [[host.address]], 60
            )
        [service] = heard()
        node_id = (node.state_dir / "id").read_text().strip()
        assert service.decoded_properties == {"id": node_id, "name": "Shed", "api": "1"}
        assert service.port == 7000
        await asyncio.to_thread(node.stop)
        await eventually_async(lambda: not heard())
    assert "WARNING" not in node.log.upper()


@pytest.mark.parametrize(
    "name",
    ["St. Anne's <b>hall</b>", "\N{ELECTRIC LIGHT BULB}" * 64, "ü" * 64],
    ids=["dots", "emoji", "umlauts"],
)
async def test_any_name_can_be_announced(lan, heard, name):
    async with serving(host=lan.address, name=name):
        [service] = await eventually_async(heard)
    assert service.parsed_addresses() == [lan.address]
    assert service.decoded_properties["id"] == NODE_ID
    assert name.startswith(service.decoded_properties["name"])


async def test_an_announcement_that_was_lost_is_repeated(lan, tmp_path):
    host = lan.add_host()
    host.cut()
    # Without a browser this listener asks no question, so all it hears comes unasked.
    async with AsyncZeroconf(interfaces=[lan.address]) as listener:
        with Node(tmp_path, f'[web]\nlisten = "0.0.0.0:6812"\n{STRIP}', prefix=host.prefix):
            await asyncio.sleep(3)  # The first announcements take under 2 s.
            assert not listener.zeroconf.cache.entries_with_name(SERVICE)
            host.mend()
            await eventually_async(lambda: listener.zeroconf.cache.entries_with_name(SERVICE), 60)


async def test_a_failing_responder_is_logged_once_and_retried(lan, heard, monkeypatch, caplog):
    failures = [OSError("Address already in use")] * 3

    def responder(**options):
        if failures:
            raise failures.pop()
        return AsyncZeroconf(**options)

    monkeypatch.setattr(announce, "AsyncZeroconf", responder)
    monkeypatch.setattr(announce, "LOOK_EVERY_S", 0.05)
    async with serving(host=NETWORK):
        await eventually_async(heard)
    assert caplog.text.count("Cannot announce") == 1


def test_only_addresses_that_others_can_use_are_announced(lan):
    def run(line):
        subprocess.run(["ip", *line.split()], check=True)

    run("address add 2001:db8::1/64 dev lan0 nodad")
    run("link add docker0 up type bridge")
    try:
        run("address add 172.17.0.1/16 dev docker0")
        any4, any6 = map(ipaddress.ip_address, ("0.0.0.0", "::"))
        assert announce.reachable_at([any4]) == ["192.0.2.1", lan.address]
        assert announce.reachable_at([any4, any6]) == ["192.0.2.1", lan.address, "2001:db8::1"]
    finally:
        run("link delete docker0")


def test_a_node_on_loopback_does_not_even_load_zeroconf(pi):
    script = (
        "import asyncio, sys\n"
        "from tests.rig.web import serving\n"
        "async def main():\n"
        "    async with serving() as node:\n"
        "        print(await node.status(), 'zeroconf' in sys.modules)\n"
        "asyncio.run(main())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "200 False\n"
