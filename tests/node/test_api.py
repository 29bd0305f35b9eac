"""The API over HTTP and the WebSocket, down to the wire."""

import asyncio
import json
import socket
from base64 import b64decode

import aiohttp
import pytest

import sk6812
from ola_plugin.web import WebServer, websocket
from ola_plugin.web.messages import MAX_MESSAGE_BYTES
from sk6812.driver.local import LocalStrip
from sk6812.interface import plain_data
from sk6812.interface.commands import Set
from sk6812.interface.state import StripInfo, StripState
from tests.rig.packets import Console
from tests.rig.waiting import eventually_async
from tests.rig.web import NODE_ID, TOKEN, serving, strip

DESK = "/api/strips/desk"
ORANGE = {"type": "set", "rgb": [255, 80, 0]}
UPGRADE = (
    b"GET /api/ws HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    b"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
)


@pytest.fixture
async def node(pi):
    async with serving() as served:
        yield served


async def read_until(client, wanted):
    """Return the messages up to and with the first for which `wanted` holds."""
    messages = []
    async with asyncio.timeout(20):
        while not messages or not wanted(messages[-1]):
            messages.append(await client.receive_json())
    return messages


async def ask(client, request):
    await client.send_str(request if isinstance(request, str) else json.dumps(request))
    return await read_until(client, lambda message: message["type"] == "reply")


def brightness(message):
    return message["type"] == "state" and message["state"]["looks"]["_rest"]["brightness"]


async def test_lists_the_node_and_its_strips(node):
    status, body = await node.call()
    assert (status, body["api"]) == (200, 1)
    assert body["node"] == {
        "id": NODE_ID,
        "name": "Studio",
        "version": sk6812.__version__,
        "edit": False,
    }
    [listed] = body["strips"]
    assert plain_data.load(StripInfo, listed["info"]) == node.running.strips["desk"].info
    assert not plain_data.load(StripState, listed["state"]).look.on
    assert (await node.call(DESK))[1]["info"] == listed["info"]


async def test_a_command_reaches_the_wire_and_the_preview(node, pi):
    status, body = await node.call(DESK, json=ORANGE)
    assert status == 200
    assert body["state"]["looks"]["_rest"]["rgb"] == [255, 80, 0]
    await node.call(DESK, json={"type": "paint", "spans": [{"colors": [[255, 0, 0], [0, 0, 255]]}]})
    await pi.wire().until([0, 255, 0, 0, 0, 255] * 2)

    async def previewed():
        pixels = b64decode((await node.call(f"{DESK}/pixels"))[1]["pixels"])
        return pixels == bytes([255, 0, 0, 0, 0, 255] * 2)

    await eventually_async(previewed)


async def test_tuning_presets_master_and_text_on_a_matrix(pi):
    async def send(**command):
        status, body = await node.call(DESK, json=command)
        assert status == 200, body
        return body["state"]

    sign = {"name": "Sign", "x": 0, "y": 1, "width": 5, "height": 5}
    async with serving(strip(pixels=30, layout={"width": 5}, segment=[sign])) as node:
        info, wire = (await node.call(DESK))[1]["info"], pi.wire()
        assert (info["width"], info["height"], "presets" in info["features"]) == (5, 6, True)
        tunings = (await send(type="tune", light="sign", colors=[[1, 2, 3], [4, 5, 6]]))["tunings"]
        assert [tunings[part]["palette"] for part in ("_rest", "sign")] == ["auto", "custom"]
        assert (await send(type="text", light="sign", text="1", rgb=[0, 0, 255]))["texts"] == {
            "sign": "1"
        }
        written = (await wire.until(any)).data
        assert (set(written[:15]), set(written[17::3])) == ({0}, {0, 255})
        assert (await send(type="save_preset", name="One"))["preset"] == "One"
        assert (await send(type="set", rgb=[200, 200, 200], effect="off"))["preset"] is None
        assert (await send(type="master", percent=0))["master"] == 0
        await wire.until(bytes(90))
        await send(type="master", percent=100)
        await send(type="preset", name="one")
        await wire.until(written)
        assert (await send(type="delete_preset", name="One"))["presets"] == []
        assert (await send(type="pattern", name="layout"))["pattern"] == "layout"


async def test_a_profile_comes_as_a_download(pi):
    async with serving(strip(dmx={}), strip("Plain", output="virtual")) as node:
        async with node.http.get(f"{node.url}{DESK}/export/qxf") as response:
            assert response.content_disposition.filename.endswith(".qxf")
            assert "<FixtureDefinition" in await response.text()
        for path in (f"{DESK}/export/exe", "/api/strips/plain/export/qxf"):
            assert (await node.call(path))[0] == 400


async def test_the_longest_strip_is_painted_in_one_message(pi):
    colors = [[255, 100 + index % 100, 200, 250] for index in range(5000)]
    paint = {"type": "paint", "spans": [{"colors": colors}]}
    longest = strip("Grün 1", pixels=5000, chip="sk6812-rgbw", output="virtual")
    async with serving(longest) as node, node.websocket() as client:
        status, body = await node.call("/api/strips/grün-1", data=json.dumps(paint, indent=1))
        assert (status, body["state"]["looks"]["_rest"]["effect"]) == (200, "pixels")
        *_, reply = await ask(client, {"type": "command", "strip": "grün-1", "command": paint})
        assert "error" not in reply


@pytest.mark.parametrize(
    ("body", "words", "key"),
    [
        (b"", "not JSON", None),
        (b'{"type": "\xff"}', "not JSON", None),
        (b"[]", "not an object", None),
        (b"[" * 100_000, "deep", None),
        (b'{"type": ' + b"[" * 500 + b"]" * 500 + b"}", "deep", None),
        (b'{"type": "set", "brightness": ' + b"9" * 5000 + b"}", "not JSON", None),
        (b'{"type": "sett"}', "Did you mean 'set'", "type"),
        (b'{"type": "set", "brightness": 300}', "1 to 255", "brightness"),
        (b'{"type": "set", "transition": NaN}', "transition must be", "transition"),
        (b'{"type": "set", "effect": "fyre"}', "Did you mean 'fire'", "effect"),
    ],
    ids=lambda value: str(value)[:24],
)
async def test_a_bad_command_is_explained_and_changes_nothing(node, body, words, key):
    status, answer = await node.call(DESK, data=body)
    assert (status, answer["error"]["code"], answer["error"]["key"]) == (400, "invalid", key)
    assert words in answer["error"]["message"]
    assert not node.running.strips["desk"].state.look.on


@pytest.mark.parametrize(
    ("method", "path", "status", "words"),
    [
        ("GET", "/api/strips/dekk", 404, "Did you mean 'desk'"),
        ("GET", "/api/lights", 404, "/api/strips"),
        ("GET", "/%2e%2e/server.py", 404, "no such path"),
        ("DELETE", DESK, 405, "POST"),
        ("GET", "/api/ws", 400, "WebSocket"),
    ],
)
async def test_a_wrong_route_is_explained(node, method, path, status, words):
    answer = await node.call(path, method)
    assert answer[0] == status
    assert words in answer[1]["error"]["message"]


async def test_a_message_may_be_as_long_as_the_limit_and_no_longer(node):
    async def in_chunks():
        yield json.dumps(ORANGE).ljust(MAX_MESSAGE_BYTES + 1).encode()

    assert (await node.call(DESK, data=json.dumps(ORANGE).ljust(MAX_MESSAGE_BYTES)))[0] == 200
    assert (await node.call(DESK, data=in_chunks()))[1]["error"]["code"] == "too_large"
    reader, _ = await node.raw(
        f"POST {DESK} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999999999\r\n\r\n".encode()
    )
    assert b" 413 " in await reader.readline()

    request = json.dumps({"type": "pixels", "strip": "desk"})
    async with node.websocket() as client:
        assert "pixels" in (await ask(client, request.ljust(MAX_MESSAGE_BYTES)))[-1]
        await client.send_str(request.ljust(MAX_MESSAGE_BYTES + 1))
        assert {message.json()["type"] async for message in client if message.type == 1} <= {
            "state"
        }


async def test_a_body_that_never_comes_is_given_up(node, monkeypatch):
    monkeypatch.setattr("ola_plugin.web.api.PATIENCE_S", 0.05)
    reader, _ = await node.raw(
        f"POST {DESK} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{{".encode()
    )
    assert b" 408 " in await reader.readline()


async def test_state_arrives_before_the_reply_and_at_other_clients(node, pi):
    async with node.websocket() as client, node.websocket() as onlooker:
        for socket_ in (client, onlooker):
            hello = await socket_.receive_json()
            assert (hello["type"], hello["node"]["id"]) == ("strips", NODE_ID)
        for level in (10, 20, 255):
            command = ORANGE | {"brightness": level}
            request = {"type": "command", "id": level, "strip": "desk", "command": command}
            *states, reply = await ask(client, request)
            assert (brightness(states[-1]), reply) == (level, {"type": "reply", "id": level})
        await read_until(onlooker, lambda message: message["state"]["looks"]["_rest"]["on"])
    await pi.wire().until([80, 255, 0] * 4)


async def test_a_bad_request_leaves_the_websocket_open(node):
    async with node.websocket() as client:
        for request, code in [
            ("{", "invalid"),
            ({"type": ["pixels"], "id": 1}, "invalid"),
            ({"type": "pixels", "id": {}, "strip": "desk"}, "invalid"),
            ({"type": "pixels", "id": 2, "strip": ["desk"]}, "not_found"),
            ({"type": "command", "id": 3, "strip": "desk"}, "invalid"),
        ]:
            assert (await ask(client, request))[-1]["error"]["code"] == code
        *_, reply = await ask(client, {"type": "pixels", "id": 4, "strip": "desk"})
        assert b64decode(reply["pixels"]) == bytes(12)


async def test_a_burst_of_changes_is_pushed_as_few(node):
    async with node.websocket() as client:
        await client.receive_json()
        for level in range(1, 201):
            node.running.strips["desk"].driver.send(Set(brightness=level))
        assert len(await read_until(client, lambda message: brightness(message) == 200)) < 5


async def test_sources_and_readings_are_pushed(pi, monkeypatch):
    monkeypatch.setattr(websocket, "READINGS_S", 0.05)
    async with serving(strip(dmx={})) as node, node.websocket() as client:
        await client.receive_json()
        with Console("Front of house").showing(bytes([255] * 12)):
            *_, live = await read_until(client, lambda message: message["state"]["live"])
            drawn_wh = live["state"]["energy_wh"]
            *_, later = await read_until(client, lambda m: m["state"]["energy_wh"] > drawn_wh)
    assert later["state"]["sources"][0]["name"] == "Front of house"


async def test_a_reload_is_pushed(node):
    async with node.websocket() as client:
        await client.receive_json()
        await node.running.apply([strip(pixels=9), strip("Shelf", output="virtual")])
        *_, pushed = await read_until(client, lambda message: message["type"] == "strips")
    assert [(s["info"]["id"], s["info"]["pixels"]) for s in pushed["strips"]] == [
        ("desk", 9),
        ("shelf", 4),
    ]


async def test_a_command_that_comes_during_a_reload_is_not_lost(pi, node, monkeypatch):
    wire, opened, real_open = pi.wire(), asyncio.Event(), LocalStrip.open

    async def slow_open(*args, **options):
        new = await real_open(*args, **options)
        opened.set()
        await eventually_async(lambda: posting.done() or node.server._connections._served)
        return new

    async def post():
        await opened.wait()
        return await node.call(DESK, json=ORANGE)

    monkeypatch.setattr(LocalStrip, "open", slow_open)
    posting = asyncio.create_task(post())
    await node.running.apply([strip(pixels=2)])
    assert (await posting)[0] == 200
    await wire.until([80, 255, 0] * 2)


async def stick(node):
    """Connect a client that asks for megabytes and reads none; return once the node is blocked."""
    request = json.dumps({"type": "pixels", "strip": "long"}).encode()
    frame = bytes([0x81, 0x80 | len(request), 0, 0, 0, 0]) + request
    reader, writer = await node.raw(UPGRADE)
    await reader.readuntil(b"\r\n\r\n")
    writer.transport.pause_reading()
    writer.write(frame * 2000)
    [connection] = node.server._connections._served
    await eventually_async(lambda: connection.get_write_buffer_size() > 65536)
    return connection


async def test_a_stuck_client_delays_no_frame_and_no_other_client(pi, monkeypatch):
    monkeypatch.setattr(websocket, "PATIENCE_S", 600)
    strips = strip(dmx={}), strip("Long", pixels=5000, output="virtual")
    async with serving(*strips) as node:
        stuck, wire, desk = await stick(node), pi.wire(), Console()
        for level in range(1, 41):
            desk.send(bytes([level] * 12))
            await wire.until([level] * 12)
        desk.terminate()
        async with node.websocket() as client:
            await ask(client, {"type": "command", "strip": "desk", "command": ORANGE})
        await wire.until([80, 255, 0] * 4)
        assert not stuck.is_closing()
        assert stuck.get_write_buffer_size() < 1_000_000


async def test_a_stuck_client_is_dropped(pi, monkeypatch):
    monkeypatch.setattr(websocket, "PATIENCE_S", 2)
    async with serving(strip("Long", pixels=5000, output="virtual")) as node:
        stuck = await stick(node)
        await eventually_async(lambda: stuck.get_extra_info("socket").fileno() < 0)
        await eventually_async(lambda: not node.running._listeners)


async def test_frames_flow_while_the_web_servers_loop_is_blocked(pi):
    async with serving(strip(dmx={})):
        with Console().showing(bytes([7] * 12)):
            assert pi.wire().wait([7] * 12)  # Not awaited, so the loop stands still meanwhile.


async def test_closing_drops_clients_and_frees_the_port(node):
    second = WebServer(node.running, "127.0.0.1", node.server.port, TOKEN)
    with pytest.raises(OSError, match="in use"):
        await second.start()
    async with node.websocket() as client:
        await client.receive_json()
        await node.server.close()
        assert (await client.receive()).type in (aiohttp.WSMsgType.CLOSED, aiohttp.WSMsgType.ERROR)
    await second.start()
    assert await node.status() == 200
    await second.close()


async def test_the_ipv6_wildcard_takes_ipv4_too(pi):
    async with serving(host="::", port=6812):
        for address in ("::1", "127.0.0.1"):
            with socket.create_connection((address, 6812)) as connection:
                assert connection.getpeername()[0] == address
