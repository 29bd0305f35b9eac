"""The real `hass`, started on a copy of the integration and driven through its public APIs."""

import asyncio
import json
import os
import re
import subprocess
from contextlib import asynccontextmanager, suppress

import aiohttp
import pytest

from tests.rig.hass_config import prepare
from tests.rig.machine import HOME

PORT = 8123
DEADLINE_S = 180
LOG_RECORD = re.compile(r"^(?=\d{4}-\d\d-\d\d \d\d:)", re.MULTILINE)
LOG_FAULT = re.compile(
    r"^\S+ \S+ (ERROR|CRITICAL) (?!\S+ \[frontend\.js)"  # The browser's own are not the server's.
    r"|blocking call|[Dd]eprecat|Detected (that|code)|never awaited"
)


class Hass:
    """One Home Assistant. `prefix` is a command that moves it into another namespace."""

    def __init__(self, folder, *, prefix=(), address="127.0.0.1"):
        if not HOME.is_dir():
            pytest.skip("needs a private network: run as root under tests/rig/vpi")
        if not (command := os.environ.get("SK6812_HASS")):
            pytest.skip("needs Home Assistant: set SK6812_HASS to its hass command")
        prepare(folder, address, PORT)
        self.url = f"http://{address}:{PORT}"
        self._folder = folder
        self._command = [*prefix, command, "--skip-pip", "--log-no-color", "--config", folder]
        self._log = folder / "output.log"
        self._process = None
        self._tokens = {}

    async def __aenter__(self):
        try:
            await self.start()
        except BaseException:
            self.stop()
            raise
        return self

    async def __aexit__(self, *_):
        await asyncio.to_thread(self.stop)

    async def start(self):
        """Start, make the owner's account the first time, and wait until all has loaded."""
        with self._log.open("a") as log:
            self._process = subprocess.Popen(
                self._command, cwd=self._folder, stdout=log, stderr=subprocess.STDOUT
            )
        await self._until(lambda: self.rest("GET", "/manifest.json"), "an answer")
        if not self._tokens:
            await self._onboard()

        async def running():
            return (await self.rest("GET", "/api/config"))["state"] == "RUNNING"

        await self._until(running, "the end of start-up")

    def stop(self):
        """Shut down in good order."""
        if self._process:
            self._process.terminate()
            try:
                self._process.wait(DEADLINE_S)
            finally:
                self._process.kill()

    async def _until(self, probe, what):
        deadline = asyncio.get_running_loop().time() + DEADLINE_S
        while self._process.poll() is None and asyncio.get_running_loop().time() < deadline:
            with suppress(aiohttp.ClientError):
                if result := await probe():
                    return result
            await asyncio.sleep(0.1)
        raise AssertionError(f"Home Assistant: waited in vain for {what}.\n{self.log}")

    async def _onboard(self):
        client = {"client_id": f"{self.url}/"}
        owner = {"name": "Owner", "username": "owner", "password": os.urandom(8).hex()}
        made = await self.rest("POST", "/api/onboarding/users", client | owner | {"language": "en"})
        grant = client | {"grant_type": "authorization_code", "code": made["auth_code"]}
        async with aiohttp.request("POST", f"{self.url}/auth/token", data=grant) as response:
            self._tokens = await response.json()
        await self.rest("POST", "/api/onboarding/integration", client | {"redirect_uri": self.url})

    @property
    def log(self):
        """All that it has printed, over every start."""
        return self._log.read_text()

    def faults(self):
        """Return the log's errors, and its warnings of blocking calls and deprecations."""
        return [record for record in LOG_RECORD.split(self.log) if LOG_FAULT.search(record)]

    async def rest(self, method, path, body=None):
        """Make a REST call and return its JSON; an error status raises ClientResponseError."""
        token = self._tokens.get("access_token")
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        async with aiohttp.request(
            method, self.url + path, json=body, headers=headers, raise_for_status=True
        ) as response:
            return await response.json(content_type=None)

    @asynccontextmanager
    async def websocket(self):
        """Yield an authenticated WebSocket."""
        async with (
            aiohttp.ClientSession() as session,
            session.ws_connect(f"{self.url}/api/websocket") as socket,
        ):
            await socket.receive_json()
            await socket.send_json({"type": "auth", "access_token": self._tokens["access_token"]})
            assert (await socket.receive_json())["type"] == "auth_ok"
            yield socket

    async def command(self, kind, **fields):
        """Send one WebSocket command and return its result."""
        async with self.websocket() as socket:
            await socket.send_json({"id": 1, "type": kind, **fields})
            reply = await socket.receive_json()
        assert reply["success"], reply["error"]
        return reply["result"]

    async def call(self, action, **data):
        """Perform an action, such as "light.turn_on"."""
        domain, service = action.split(".")
        await self.command("call_service", domain=domain, service=service, service_data=data)

    async def states(self):
        """Return every entity's state object, by entity ID."""
        return {state["entity_id"]: state for state in await self.rest("GET", "/api/states")}

    async def until_state(self, entity_id, expected):
        """Wait until an entity has this state, and return its state object."""

        async def reached():
            state = await self.rest("GET", f"/api/states/{entity_id}")
            return state if state["state"] == expected else None

        return await self._until(reached, f"{entity_id} to be {expected}")

    async def entries(self):
        """Return the integration's config entries."""
        return await self.command("config_entries/get", domain="sk6812")

    async def discovered(self, count=1):
        """Wait until so many flows have started by themselves, and return them."""

        async def enough():
            flows = await self.command("config_entries/flow/progress")
            ours = [flow for flow in flows if flow["handler"] == "sk6812"]
            return ours if len(ours) >= count else None

        return await self._until(enough, f"{count} discovered flows")

    async def flow(self, *answers, flow_id=None, handler="sk6812", kind="flow"):
        """Start a flow, or resume `flow_id`; answer its steps in turn and return the last result.

        `kind` may be "options/flow", with an entry's ID as `handler`, or "subentries/flow", with
        that ID and the subentry's type in a list.
        """
        path = f"/api/config/config_entries/{kind}"
        if flow_id:
            step = await self.rest("GET", f"{path}/{flow_id}")
        else:
            step = await self.rest("POST", path, {"handler": handler})
        for answer in answers:
            step = await self.rest("POST", f"{path}/{step['flow_id']}", answer)
        return step

    async def sign_in(self, page):
        """Let a browser page in as the owner."""
        # Marked as expired, so that the page fetches an access token of its own.
        tokens = self._tokens | {"hassUrl": self.url, "clientId": f"{self.url}/", "expires": 0}
        await page.add_init_script(f"localStorage.hassTokens = {json.dumps(json.dumps(tokens))}")
