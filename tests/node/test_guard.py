"""Who gets in: the token, Host and Origin, limits on connections, and what reaches the log."""

import asyncio
import hmac
import logging
import random
import socket
from contextlib import AsyncExitStack, suppress
from types import SimpleNamespace

import aiohttp
import pytest

from ola_plugin.web import connections, guard
from ola_plugin.web.messages import ApiError
from tests.rig.waiting import eventually_async
from tests.rig.web import BEARER, NETWORK, NODE_ID, TOKEN, serving, strip

WRONG = {"Authorization": f"Bearer {TOKEN[:-1]}"}
ON = {"type": "set"}


@pytest.fixture
async def local(pi):
    async with serving(strip(output="virtual")) as served:
        yield served


@pytest.fixture
async def node(pi):
    async with serving(host=NETWORK) as served:
        yield served


async def handshake_status(node, **options):
    try:
        async with node.websocket(**options) as client:
            assert (await client.receive_json())["type"] == "strips"
    except aiohttp.WSServerHandshakeError as error:
        return error.status
    return 101


async def test_on_the_network_every_call_needs_the_token(node):
    for method, path in [
        ("GET", "/api/strips"),
        ("GET", f"/api/strips?token={TOKEN}&access_token={TOKEN}"),
        ("GET", "/api/strips/desk"),
        ("POST", "/api/strips/desk"),
        ("GET", "/api/strips/desk/pixels"),
        ("GET", "/api/strips/nowhere"),
        ("PUT", "/api/anything"),
        ("GET", "/api/ws"),
    ]:
        status, body = await node.call(path, method, json=ON)
        assert (status, body["error"]["code"]) == (401, "unauthorized"), path
    assert not node.running.strips["desk"].state.look.on
    assert (await node.call("/api/strips/desk", json=ON, headers=BEARER))[0] == 200
    assert await node.status("/") == 200


@pytest.mark.parametrize(
    "value", ["Bearer", "Bearer ", f"Basic {TOKEN}", TOKEN, f"Bearer {TOKEN}0", "Bearer grün"]
)
async def test_a_near_miss_is_refused(node, value):
    assert await node.status(headers={"Authorization": value}) == 401


async def test_a_websocket_takes_the_token_as_a_header_or_a_subprotocol(node):
    assert await handshake_status(node) == 401
    assert await handshake_status(node, protocols=["sk6812", "bearer.wrong"]) == 401
    assert await handshake_status(node, headers=BEARER) == 101
    async with node.websocket(protocols=[f"bearer.{TOKEN}", "sk6812"]) as client:
        assert client.protocol == "sk6812"


async def test_guessing_is_slowed_for_the_guesser_alone(node, monkeypatch):
    clock = SimpleNamespace(now=1000.0)
    monkeypatch.setattr(guard, "monotonic", lambda: clock.now)
    monkeypatch.setattr(guard, "GUESS_COST_S", 2**-6)
    monkeypatch.setattr(guard, "LONGEST_WAIT_S", 5 * 2**-6)
    statuses = await asyncio.gather(*(node.status(headers=WRONG) for _ in range(30)))
    assert sorted(statuses) == [401] * 11 + [429] * 19
    # The answer must not tell a guesser who is over the limit whether the guess was right.
    assert await node.status(headers=BEARER) == 429

    request = (
        f"GET /api/strips HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {TOKEN}\r\n\r\n"
    )
    neighbour, _ = await node.raw(request.encode(), source="127.0.0.2")
    assert b" 200 " in await neighbour.readline()
    clock.now += 2**-6
    assert await node.status(headers=BEARER) == 200


def request_from(address, token):
    return SimpleNamespace(remote=address, headers={"Authorization": f"Bearer {token}"})


async def test_a_guesser_waits_whether_right_or_wrong(monkeypatch):
    waits = []

    async def wait(seconds):
        waits.append(seconds)

    monkeypatch.setattr(guard, "monotonic", lambda: 1000.0)
    monkeypatch.setattr(guard, "asyncio", SimpleNamespace(sleep=wait))
    check = guard.TokenCheck(TOKEN)
    for token in [TOKEN] * 20 + ["wrong"] * 8 + [TOKEN] * 2:
        with suppress(ApiError):
            await check.check(request_from("192.0.2.9", token))
    assert waits == [1, 2, 3, 3]


async def test_many_guessers_take_bounded_memory_and_one_log_line(caplog):
    check = guard.TokenCheck(TOKEN)
    for number in range(3000):
        with pytest.raises(ApiError):
            await check.check(request_from(f"2001:db8::{number:x}", "wrong"))
    assert len(check._paid_at) == guard.MAX_GUESSERS
    assert caplog.messages == ["Refused a wrong token from 2001:db8::0"]


async def test_host_names(local, node, monkeypatch, tmp_path):
    monkeypatch.setattr(guard, "RESOLV_CONF", tmp_path / "resolv.conf")
    guard.RESOLV_CONF.write_text("# search example.com\nsearch fritz.box home.example.org.\n")
    own = socket.gethostname()
    expected = {
        **dict.fromkeys(
            ["127.0.0.1:6812", "[::1]:80", "192.0.2.1", "LocalHost.", own, f"{own}.local:6812"],
            (200, 200),
        ),
        **dict.fromkeys(
            ["leds", "leds.lan:6812", "leds.fritz.box", "leds.home.example.org"], (403, 200)
        ),
        **dict.fromkeys(
            [
                "example.com",
                "leds.example.com:6812",
                f"{own}.example.com",
                "127.0.0.1.example.com",
                "localhost.example.com",
                "leds.notfritz.box",
                "example.com:80@localhost",
            ],
            (403, 403),
        ),
    }
    for host, statuses in expected.items():
        headers = BEARER | {"Host": host}
        found = [await server.status(headers=headers) for server in (local, node)]
        assert tuple(found) == statuses, host
    assert await local.status("/", headers={"Host": "example.com"}) == 403


@pytest.mark.parametrize("host", ["127.0.0.1", NETWORK])
async def test_other_sites_are_refused(pi, host):
    async with serving(host=host) as node:
        for origin in (
            "http://example.com",
            "null",
            "http://127.0.0.1:1",
            f"{node.url}.example.com",
        ):
            headers = BEARER | {"Origin": origin}
            assert (await node.call("/api/strips/desk", json=ON, headers=headers))[0] == 403
            assert await handshake_status(node, headers=headers) == 403
        assert not node.running.strips["desk"].state.look.on
        assert await handshake_status(node, headers=BEARER | {"Origin": node.url}) == 101


async def test_the_page_may_load_only_its_own_files(local):
    async with local.http.get(local.url) as response:
        policy = dict(
            rule.split(maxsplit=1)
            for rule in response.headers["Content-Security-Policy"].split(";")
        )
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert set(policy.values()) == {"'none'", "'self'"}


async def test_idle_strangers_displace_each_other_and_nobody_else(node):
    async with node.websocket(headers=BEARER) as client:
        slow_reader, slow = await node.raw(b"GET /api/strips HTTP/1.1\r\n", source="127.0.0.2")
        idle = [(await node.raw(b"GET / HT", source="127.0.0.3"))[0] for _ in range(200)]

        def still_open():
            return sum(not (reader.at_eof() or reader.exception()) for reader in idle)

        await eventually_async(lambda: still_open() < connections.MAX_WAITING)
        assert await node.status(headers=BEARER) == 200
        slow.write(f"Host: localhost\r\nAuthorization: Bearer {TOKEN}\r\n\r\n".encode())
        assert b" 200 " in await slow_reader.readline()
        await client.send_json({"type": "pixels", "strip": "desk"})
        while (await client.receive_json())["type"] != "reply":
            pass


async def test_served_clients_are_limited(local):
    async with AsyncExitStack() as clients:
        for _ in range(connections.MAX_SERVED):
            last = await clients.enter_async_context(local.websocket())
        assert (await local.call())[1]["error"]["code"] == "busy"
        await last.close()

        async def served():
            return await local.status() == 200

        await eventually_async(served)


async def test_the_identity_proof_is_as_documented(node):
    nonce = "ab" * 16
    claim = f"sk6812 {nonce} {NODE_ID} 127.0.0.1 {node.server.port}"
    proof = hmac.new(TOKEN.encode(), claim.encode(), "sha256").hexdigest()
    # The address is the socket's, whatever the client says it dialled.
    answer = await node.call(f"/identity?nonce={nonce}", headers={"Host": "192.0.2.77"})
    assert answer == (200, {"id": NODE_ID, "proof": proof})
    assert await node.status(f"/identity?nonce={nonce}+{NODE_ID}") == 400


async def test_bad_requests_leave_no_trace_in_the_log(node, caplog):
    head = f"Host: localhost\r\nAuthorization: Bearer {TOKEN}\r\n"
    post = f"POST /api/strips/desk HTTP/1.1\r\n{head}"
    upgrade = (
        f"GET /api/ws HTTP/1.1\r\n{head}Upgrade: websocket\r\nConnection: Upgrade\r\n"
        "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n"
    )
    requests = [
        text.encode("latin-1")
        for text in (
            "\x16\x03\x01\x02\x00\x01",
            f"GET /\x1b[2J{TOKEN} HTTP/1.1\r\n\r\n",
            f"GET http://[{TOKEN}/ HTTP/1.1\r\n{head}\r\n",
            f"GET http://localhost:99999/ HTTP/1.1\r\n{head}\r\n",
            f"GET /api/strips/%ff%00 HTTP/1.1\r\n{head}\r\n",
            f"GET /identity?nonce=\xff HTTP/1.1\r\n{head}Origin: \xff\r\n\r\n",
            f"GET / HTTP/1.1\r\nAuthorization: Bearer {TOKEN}\x00\r\n\r\n",
            f"GET / HTTP/1.1\r\nAuthorization: Bearer {TOKEN * 500}\r\n\r\n",
            "GET / HTTP/1.0\r\n\r\n",
            f"OPTIONS * HTTP/1.1\r\n{head}\r\n",
            f"CONNECT localhost:1 HTTP/1.1\r\n{head}\r\n",
            f"{post}Expect: \xff\r\n\r\n",
            f"{post}Content-Length: 50\r\n\r\n{{",
            f"{post}Transfer-Encoding: chunked\r\n\r\n1\r\n{{\r\nzz\r\n",
            f"{post}Content-Encoding: gzip\r\nContent-Length: 2\r\n\r\n{{}}",
            f"{upgrade}Sec-WebSocket-Protocol: bearer.{TOKEN}\r\n\r\n",
            f"{upgrade}\r\n\xff\xff\xff\xff",
            upgrade.replace("AAAA==", "\xff") + "\r\n",
            upgrade.replace("13", "\xff") + "\r\n",
        )
    ]
    chance = random.Random(6812)
    for request in chance.choices(requests, k=300):
        at = chance.randrange(len(request))
        requests.append(request[:at] + chance.randbytes(1) + request[at + chance.randrange(2) :])

    caplog.set_level(logging.DEBUG)
    for number, request in enumerate(requests):
        reader, writer = await node.raw(request, source=f"127.0.1.{number % 250 + 1}")
        with suppress(ConnectionError, TimeoutError):
            await asyncio.wait_for(reader.readline(), 0.03)
        writer.close()
    assert await node.status(headers=BEARER) == 200
    assert "Traceback" not in caplog.text
    assert TOKEN[:16] not in caplog.text
    assert all(message.isprintable() for message in caplog.messages)
