"""The client of a node's API: against a real node, and against one that talks nonsense."""

import asyncio
import copy
import logging
import signal
import traceback
from contextlib import AsyncExitStack
from types import SimpleNamespace

import aiohttp
import pytest
import pytest_socket
from aiohttp import web

from custom_components.sk6812.core.driver.driver import Driver
from custom_components.sk6812.core.errors import ConfigError, UnreachableError
from custom_components.sk6812.core.interface import plain_data
from custom_components.sk6812.core.interface.commands import Paint, Set, Span
from custom_components.sk6812.core.settings.strip import StripConfig
from custom_components.sk6812.strips import node_api, remote
from custom_components.sk6812.strips.node_api import TokenError, VersionError
from custom_components.sk6812.strips.remote import NodeClient
from tests.integration.common import HALVES, toml
from tests.rig.colors import BLUE, RED, grb
from tests.rig.node import Node, sk6812
from tests.rig.waiting import eventually_async


@pytest.fixture
async def client_for(on_pi, monkeypatch):
    """Makes clients, and closes them."""
    monkeypatch.setattr(remote, "FIRST_RETRY_S", 0.02)
    monkeypatch.setattr(remote, "LAST_RETRY_S", 0.1)
    async with aiohttp.ClientSession() as session, AsyncExitStack() as clients:

        def make(token="", host="127.0.0.1", port=6812, node_id=None):
            client = NodeClient(session, host, port, token, node_id)
            clients.push_async_callback(client.close)
            return client

        yield make


@pytest.fixture
async def keep_running(client_for):
    """Connects a client and runs it until the test ends."""
    tasks = []

    async def start(client):
        await client.connect()
        tasks.append(asyncio.create_task(client.run()))
        return tasks[-1]

    yield start
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)


async def test_commands_previews_and_pushes(start_node, client_for, on_pi):
    node = await start_node({"segment": HALVES})
    client, onlooker = client_for(f" {node.token}\n"), client_for(node.token, "192.0.2.1")
    await client.connect()
    await onlooker.connect()
    assert client.node == await client.fetch()
    assert client.node.name == "Shed"
    desk, heard = client.strips["desk"], []
    onlooker.strips["desk"].subscribe(lambda: 1 / 0)
    desk.subscribe(lambda: heard.append(desk.state.look))

    await asyncio.gather(desk.send(Set(rgb=RED)), desk.send(Set(light="right", rgb=BLUE)))
    assert [look.rgb for look in desk.state.looks.values()] == [RED, BLUE]
    assert heard[-1].on
    await on_pi.wire().until(grb(*[RED] * 3, *[BLUE] * 3))

    async def previewed():
        return await desk.preview() == bytes(RED * 3 + BLUE * 3)

    await eventually_async(previewed)
    # A listener that raises does not cost the connection.
    await eventually_async(lambda: onlooker.strips["desk"].state.looks == desk.state.looks)
    assert await onlooker.strips["desk"].preview()

    with pytest.raises(ConfigError, match="Did you mean 'fire'") as refused:
        await desk.send(Set(effect="fyre"))
    assert refused.value.key == "effect"
    # The largest command that can be built fits in a message.
    await desk.send(Paint(spans=[Span(count=6, colors=[(255, 255, 255, 255)] * 10)] * 1000))
    await desk.send(Set(on=False))
    await on_pi.wire().until(bytes(18))


async def test_refusals_are_told_apart_and_never_hold_the_token(start_node, client_for):
    node = await start_node({})
    for client, expected in [
        (client_for(""), TokenError),
        (client_for(node.token + "0"), TokenError),
        (client_for(node.token + "\r\nX: ü"), TokenError),
        (client_for(node.token, port=1), UnreachableError),
        (client_for(node.token, host="http://a b/"), UnreachableError),
        (client_for(node.token, host=""), UnreachableError),
        (client_for(node.token, node_id="another"), UnreachableError),
    ]:
        with pytest.raises(expected) as caught:
            await client.connect()
        assert node.token not in "".join(traceback.format_exception(caught.value))


async def test_identity_is_proved_only_by_the_node_itself(start_node, client_for, impostor):
    node = await start_node({})
    node_id = (await client_for(node.token).fetch()).id
    assert await client_for(node.token).proves_identity(node_id)
    assert not await client_for(node.token).proves_identity("another")
    assert not await client_for("another").proves_identity(node_id)
    assert not await client_for(node.token, port=1).proves_identity(node_id)

    assert not await client_for(node.token, port=impostor.port).proves_identity(node_id)
    [(headers, relayed)] = impostor.relayed
    assert relayed["id"] == node_id
    assert node.token not in str(headers)


async def test_ipv6(client_for, tmp_path):
    pytest_socket.socket_allow_hosts(["::1"])
    with Node(tmp_path, toml({}, listen="[::]:6812")) as node:
        client = client_for(node.token, "[0:0::1]")
        await client.connect()
        assert await client.proves_identity(client.node.id)


async def test_a_silent_node_is_noticed_logged_once_and_rejoined(
    start_node, client_for, keep_running, monkeypatch, caplog
):
    caplog.set_level(logging.INFO)
    node = await start_node({})
    client, layouts = client_for(node.token), []
    await keep_running(client)
    client.subscribe(lambda: layouts.append(list(client.strips)))
    desk = client.strips["desk"]
    await desk.send(Set(rgb=RED))

    node.process.send_signal(signal.SIGSTOP)
    try:
        with monkeypatch.context() as patch:
            patch.setattr(remote, "HEARTBEAT_S", 0.1)
            await eventually_async(lambda: desk.state.error)
        for request in (desk.send(Set()), desk.preview()):
            with pytest.raises(UnreachableError, match="does not answer"):
                await request
    finally:
        node.process.send_signal(signal.SIGCONT)
    await eventually_async(lambda: not desk.state.error)
    assert (desk.state.look.rgb, client.strips["desk"], layouts) == (RED, desk, [])
    assert [caplog.text.count(words) for words in ("does not answer", "is back")] == [1, 1]


async def test_follows_the_file_until_the_token_changes(start_node, client_for, keep_running):
    node = await start_node({})
    client, layouts = client_for(node.token), []
    running = await keep_running(client)
    client.subscribe(lambda: layouts.append({k: s.info.pixels for k, s in client.strips.items()}))
    desk, shelf = client.strips["desk"], {"name": "Shelf", "output": "virtual"}
    for count, strips in enumerate([({}, shelf), ({"pixels": 9}, shelf), (shelf,)], 1):
        assert await asyncio.to_thread(node.reload, toml(*strips))
        await eventually_async(lambda count=count: len(layouts) == count)
        assert bool(desk.state.error) == (count > 1)
    assert layouts == [{"desk": 6, "shelf": 6}, {"desk": 9, "shelf": 6}, {"shelf": 6}]

    await asyncio.to_thread(node.stop)
    sk6812("token", node.file, "--new")
    await asyncio.to_thread(node.start)
    with pytest.raises(TokenError):
        await asyncio.wait_for(running, 30)
    assert client.strips["shelf"].state.error


@pytest.fixture
async def impostor(on_pi):
    """A server that says what it is told to, and relays identity checks to port 6812."""
    with Driver(StripConfig(name="Desk", pixels=6, output="virtual", segment=HALVES)) as driver:
        strips = [{"info": plain_data.dump(driver.info), "state": plain_data.dump(driver.state)}]
    rig = {"api": 1, "node": {"id": "a", "name": "Shed", "version": "9"}, "strips": strips}
    fake = SimpleNamespace(rig=rig, body=None, status=200, reply={}, relayed=[], beats=[])

    async def listing(_request):
        if fake.body is None:
            return web.json_response(fake.rig, status=fake.status)
        return web.Response(body=fake.body, status=fake.status, headers={"Location": "/api/ws"})

    async def identity(request):
        async with aiohttp.request("GET", request.url.with_port(6812)) as response:
            fake.relayed.append((request.headers, await response.json()))
        return web.json_response(fake.relayed[-1][1])

    async def websocket(request):
        socket = fake.socket = web.WebSocketResponse(autoping=False)
        await socket.prepare(request)
        await socket.send_json({"type": "strips", **fake.rig})
        async for message in socket:
            if message.type is not aiohttp.WSMsgType.TEXT:
                fake.beats.append(message.type)
                await socket.pong()
            elif fake.reply is None:
                break
            else:
                await socket.send_json({"type": "reply", "id": message.json()["id"], **fake.reply})
        return socket

    app = web.Application()
    for path, handler in {"api/strips": listing, "identity": identity, "api/ws": websocket}.items():
        app.router.add_get(f"/{path}", handler)
    runner = web.AppRunner(app, shutdown_timeout=0.1)
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", 0).start()
    fake.port = runner.addresses[0][1]
    yield fake
    await runner.cleanup()


def spoiled(data, path, value):
    data = parent = copy.deepcopy(data)
    *route, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in route:
        parent = parent[key]
    parent[last] = value
    return data


async def test_a_garbled_answer_is_refused(impostor, client_for):
    client, good = client_for(port=impostor.port), impostor.rig
    for path, value in [
        ("node", None),
        ("node.name", "Shed\x1b[2J"),
        ("strips", 7),
        ("strips.0.info.name", "De\nsk"),
        ("strips.0.info.pixels", "6"),
        ("strips.0.state.looks", {}),
        ("strips.0.state.looks", {"left": {}}),
        ("strips.0.state.looks.left.brightness", 999),
        ("strips.0.state.tunings", {}),
        ("strips.0.state.energy_wh", float("nan")),
    ]:
        impostor.rig = spoiled(good, path, value)
        with pytest.raises(UnreachableError, match="as an sk6812 node"):
            await client.connect()
    impostor.rig = {"api": 2}
    with pytest.raises(VersionError, match="version 2"):
        await client.fetch()

    for impostor.status, impostor.body, words in [
        (200, b"<html>", "as an sk6812 node"),
        (200, b"[" * 1_000_000, "as an sk6812 node"),
        (200, b'{"api": 2}'.ljust(node_api.MAX_RECEIVED_BYTES + 1), "as an sk6812 node"),
        (302, b"", "as an sk6812 node"),
        (403, b'{"error": {"message": "Use its\\nIP address."}}', "Use its IP address"),
    ]:
        with pytest.raises(UnreachableError, match=words):
            await client.fetch()


async def test_a_quiet_node_is_kept_by_pings_both_ways(impostor, client_for, monkeypatch):
    monkeypatch.setattr(remote, "HEARTBEAT_S", 1.5)
    client = client_for(port=impostor.port)
    await client.connect()
    await impostor.socket.ping()
    await eventually_async(lambda: impostor.beats.count(aiohttp.WSMsgType.PING) >= 2)
    assert aiohttp.WSMsgType.PONG in impostor.beats
    assert client.strips["desk"].state.error is None


async def test_what_a_later_node_adds_is_passed_over(impostor, client_for):
    impostor.rig = spoiled(impostor.rig, "strips.0.state.mood", "calm")
    client = client_for(port=impostor.port)
    await client.connect()
    await impostor.socket.send_json({"type": "weather"})
    await impostor.socket.send_json({"type": "reply", "id": 999})
    await client.strips["desk"].send(Set())
    assert client.strips["desk"].state.error is None


@pytest.mark.parametrize(
    "push", ["{", "[]", b"\0", '{"type": "state", "strip": "desk", "state": {}}'], ids=repr
)
async def test_a_garbled_push_ends_the_connection(impostor, client_for, push):
    client = client_for(port=impostor.port)
    await client.connect()
    await (impostor.socket.send_str if isinstance(push, str) else impostor.socket.send_bytes)(push)
    await eventually_async(lambda: client.strips["desk"].state.error)


@pytest.mark.parametrize(
    "reply",
    [{}, {"pixels": "AAAA"}, {"error": 1}, {"error": {"code": "failed", "message": "No."}}, None],
    ids=repr,
)
async def test_a_bad_or_missing_reply_is_an_error(impostor, client_for, reply):
    client = client_for(port=impostor.port)
    await client.connect()
    impostor.reply = reply
    with pytest.raises(UnreachableError):
        await client.strips["desk"].preview()


async def test_an_updated_node_is_news(impostor, client_for):
    client, versions = client_for(port=impostor.port), []
    await client.connect()
    client.subscribe(lambda: versions.append(client.node.version))
    for version in ("9", "10"):
        rig = spoiled(impostor.rig, "node.version", version)
        await impostor.socket.send_json({"type": "strips", **rig})
    await client.strips["desk"].send(Set())
    assert versions == ["10"]
