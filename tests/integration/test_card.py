"""The card's modules, its streams and its previews."""

import asyncio
import re
import signal
from base64 import b64decode
from urllib.parse import urljoin

import pytest
from homeassistant.components.frontend import DATA_EXTRA_MODULE_URL
from homeassistant.setup import async_setup_component

from custom_components.sk6812.card.pixels import MAX_UNACKNOWLEDGED
from custom_components.sk6812.card.stream import FRAME_S
from tests.integration.common import HALVES, SACN, add_local, call, pair, turn_on
from tests.rig.colors import BLUE, DARK, GREEN, RED, grb
from tests.rig.packets import Console
from tests.rig.waiting import TIMEOUT_S

QUIET_S = 6 * FRAME_S


class Viewer:
    """A WebSocket client that does what the card does."""

    def __init__(self, socket):
        self._socket = socket
        self._events = []
        self.strip = {}

    async def ask(self, kind, **fields):
        await self._socket.send_json_auto_id({"type": kind, **fields})
        while (message := await self._socket.receive_json(timeout=TIMEOUT_S))["type"] == "event":
            self._events.append(message["event"])
        return message

    async def subscribe(self, entity_id="light.desk"):
        return await self.ask("sk6812/subscribe_pixels", entity_id=entity_id)

    async def acknowledge(self, subscription):
        assert (await self.ask("sk6812/acknowledge_pixels", subscription=subscription))["success"]

    async def next(self):
        if self._events:
            return self._events.pop(0)
        return (await self._socket.receive_json(timeout=TIMEOUT_S))["event"]

    async def until(self, colors, **status):
        """Take events until one has these colours, or None for no picture, and this status."""
        wanted = colors and bytes(level for color in colors for level in color)
        async with asyncio.timeout(TIMEOUT_S):
            while True:
                event = await self.next()
                await self.acknowledge(event["subscription"])
                pixels = event["pixels"] and b64decode(event["pixels"])
                if pixels == wanted and status.items() <= event.items():
                    return

    async def until_strip(self, condition):
        """Take the events of a strip's stream until all that they have told meets a condition."""
        async with asyncio.timeout(TIMEOUT_S):
            while not (self.strip and condition(**self.strip)):
                self.strip |= await self.next()

    async def is_quiet(self):
        await asyncio.sleep(QUIET_S)
        await self.ask("ping")
        return not self._events


@pytest.fixture
def connect(hass, on_pi, hass_ws_client, hass_access_token):
    async def connect(token=hass_access_token):
        return Viewer(await hass_ws_client(hass, token))

    return connect


@pytest.fixture
def watch(connect):
    async def watch(entity_id="light.desk"):
        viewer = await connect()
        assert (await viewer.subscribe(entity_id))["success"]
        return viewer

    return watch


@pytest.fixture
def follow(connect, hass_access_token):
    async def follow(entity_id="light.desk", token=hass_access_token):
        viewer = await connect(token)
        assert (await viewer.ask("sk6812/subscribe_strip", entity_id=entity_id))["success"]
        await viewer.until_strip(lambda state, **_: state)
        return viewer

    return follow


async def test_the_front_end_gets_the_card_and_all_that_it_imports(
    hass, on_pi, hass_client_no_auth
):
    assert await async_setup_component(hass, "frontend", {})
    await add_local(hass)
    client = await hass_client_no_auth()
    urls = list(hass.data[DATA_EXTRA_MODULE_URL].urls)
    (base,) = {re.match(r"/sk6812/[0-9a-f]{12}/", url)[0] for url in urls}
    for url in urls:
        response = await client.get(url)
        assert (response.status, response.content_type) == (200, "text/javascript"), url
        code = re.sub(r"@import .*", "", await response.text())  # Those are only types.
        imports = re.findall(r'"(\.\.?/[^"]+\.js)"', code)
        urls.extend({urljoin(url, path) for path in imports}.difference(urls))
    assert f"{base}core/www/controls/tabs/effect.js" in urls
    assert (await client.get(f"{base}core/config.py")).status == 404


async def test_sends_each_change_and_nothing_else(hass, add_strip, watch):
    wire = await add_strip()
    viewer = await watch()
    await viewer.until([DARK] * 6, live=False, holding=False, sources=[])
    assert await viewer.is_quiet()
    await call(hass, "sk6812.set_pixels", "light.desk", colors=[RED, GREEN, BLUE])
    await wire.until(grb(RED, GREEN, BLUE) * 2)
    await viewer.until([RED, GREEN, BLUE] * 2)
    assert await viewer.is_quiet()


@pytest.mark.parametrize("reverse", [False, True])
async def test_a_segment_shows_its_pixels_as_the_action_counts_them(
    hass, add_strip, watch, reverse
):
    wire = await add_strip(segment=[{"name": "Shelf", "start": 1, "pixels": 3, "reverse": reverse}])
    viewer = await watch("light.desk_shelf")
    await call(hass, "sk6812.set_pixels", "light.desk_shelf", colors=[RED, GREEN, BLUE])
    await wire.until(grb(DARK, *[RED, GREEN, BLUE][:: -1 if reverse else 1], DARK, DARK))
    await viewer.until([RED, GREEN, BLUE])


async def test_names_the_console_in_control_and_tells_of_a_held_frame(add_strip, watch):
    await add_strip(dmx=SACN | {"on_loss": "hold"})
    viewer = await watch()
    main, backup = Console("Main", priority=150), Console("Backup")
    with main.showing(bytes(GREEN * 6)):
        with backup.showing(bytes(RED * 6)):
            await asyncio.sleep(QUIET_S)
            await viewer.until([GREEN] * 6, live=True, sources=["Main"])
        backup.terminate()
    main.terminate()
    await viewer.until([GREEN] * 6, live=False, holding=True, sources=[])


async def test_a_slow_client_gets_no_backlog(hass, on_pi, watch):
    await add_local(hass)
    viewer = await watch()
    await turn_on(hass, effect="rainbow")
    events = [await viewer.next() for _ in range(MAX_UNACKNOWLEDGED)]
    assert await viewer.is_quiet()

    await turn_on(hass, rgb_color=BLUE)
    await on_pi.wire().until(grb(BLUE) * 6)
    assert await viewer.is_quiet()
    await viewer.acknowledge(events[0]["subscription"])
    assert b64decode((await viewer.next())["pixels"]) == bytes(BLUE * 6)


async def test_unsubscribing_ends_the_stream(hass, connect):
    await add_local(hass)
    viewer = await connect()
    subscription = (await viewer.subscribe())["id"]
    await viewer.until([DARK] * 6)
    assert (await viewer.ask("unsubscribe_events", subscription=subscription))["success"]
    await viewer.acknowledge(subscription)
    await turn_on(hass)
    assert await viewer.is_quiet()


async def test_outlives_a_reload_that_changes_the_length(hass, watch):
    entry = await add_local(hass)
    await turn_on(hass, rgb_color=RED)
    viewer = await watch()
    await viewer.until([RED] * 6)
    await hass.config_entries.async_unload(entry.entry_id)
    await viewer.until(None)
    hass.config_entries.async_update_entry(entry, data=entry.data | {"pixels": 9})
    await hass.config_entries.async_setup(entry.entry_id)
    await viewer.until([RED] * 9)


async def test_has_no_picture_while_the_output_fails(hass, on_pi, add_strip, watch):
    await add_strip()
    await turn_on(hass, rgb_color=RED)
    viewer = await watch()
    await viewer.until([RED] * 6)
    on_pi.fail_spi()
    await viewer.until(None)
    on_pi.fail_spi(False)
    await viewer.until([RED] * 6)


async def test_outlives_a_node_that_is_killed(hass, start_node, watch):
    node = await start_node({})
    await pair(hass, node)
    viewer = await watch()
    await viewer.until([DARK] * 6)
    node.process.send_signal(signal.SIGSTOP)
    assert await viewer.is_quiet()  # By now a request for pixels hangs.
    await asyncio.to_thread(node.kill)
    await viewer.until(None)
    await asyncio.to_thread(node.start)
    await viewer.until([DARK] * 6)


async def test_follows_the_users_permissions(
    hass, connect, hass_read_only_user, hass_read_only_access_token
):
    await add_local(hass)
    viewer = await connect(hass_read_only_access_token)
    assert (await viewer.subscribe())["success"]
    await viewer.until([DARK] * 6)
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {"light.other": True}}})
    await viewer.until(None)
    assert (await viewer.subscribe())["error"]["code"] == "unauthorized"


@pytest.mark.parametrize("entity_id", ["light.missing", "light.other", "button.desk_identify"])
async def test_refuses_what_is_not_one_of_our_lights(hass, connect, entity_registry, entity_id):
    await add_local(hass)
    entity_registry.async_get_or_create("light", "hue", "1", suggested_object_id="other")
    error = (await (await connect()).subscribe(entity_id))["error"]
    assert error["code"] == "not_found"
    assert error["message"].startswith(f"{entity_id} is not an SK6812 light")


async def test_tells_the_controls_what_changed_and_no_more(hass, add_strip, follow):
    await add_strip(segment=HALVES)
    viewer = await follow()
    lights = viewer.strip["entities"]["lights"]
    ids = [lights[segment["id"]]["entity_id"] for segment in viewer.strip["info"]["segments"]]
    assert ids == ["light.desk_left", "light.desk_right"]
    assert viewer.strip["entities"]["master"]["entity_id"].startswith("number.desk_master")
    assert await viewer.is_quiet()

    await call(hass, "sk6812.set_effect", "light.desk_right", speed=90)
    event = await viewer.next()
    assert event.keys() == {"state"}
    assert [tuning["speed"] for tuning in event["state"]["tunings"].values()] == [50, 90]


@pytest.mark.parametrize(
    ("place", "shape"),
    [
        ({"x": 1, "y": 1, "width": 2, "height": 2}, (2, 2, [])),
        ({"start": 2, "pixels": 3}, (3, 2, [2, 3, 4])),
        ({"start": 3, "pixels": 3, "reverse": True}, (3, 1, [2, 1, 0])),
    ],
)
async def test_a_segment_of_a_matrix_has_its_own_shape(hass, follow, place, shape):
    await add_local(hass, pixels=9, layout={"width": 3}, segment=[{"name": "Part", **place}])
    info = (await follow("light.desk_part")).strip["info"]
    assert (info["width"], info["height"], info["cells"]) == shape
    assert not {"presets", "master"} & set(info["features"])


async def test_the_controls_learn_of_a_reload(hass, follow):
    entry = await add_local(hass)
    viewer = await follow()
    await hass.config_entries.async_unload(entry.entry_id)
    await viewer.until_strip(lambda state, **_: state is None)
    hass.config_entries.async_update_entry(entry, data=entry.data | {"layout": {"width": 2}})
    await hass.config_entries.async_setup(entry.entry_id)
    await viewer.until_strip(lambda info, state, **_: state and info["height"] == 3)


async def test_the_controls_learn_only_what_the_user_may_see_and_do(
    hass, follow, hass_read_only_user, hass_read_only_access_token
):
    await add_local(hass, segment=HALVES)
    rights = {"light.desk": {"read": True}, "light.desk_left": True}
    hass_read_only_user.mock_policy({"entities": {"entity_ids": rights}})
    viewer = await follow(token=hass_read_only_access_token)
    (left,) = viewer.strip["info"]["segments"]
    lights = {
        "": {"entity_id": "light.desk", "control": False},
        left["id"]: {"entity_id": "light.desk_left", "control": True},
    }
    assert viewer.strip["entities"] == {"lights": lights, "master": None}
    hass_read_only_user.mock_policy({})
    await viewer.until_strip(lambda state, **_: state is None)
    refusal = await viewer.ask("sk6812/subscribe_strip", entity_id="light.desk")
    assert refusal["error"]["code"] == "unauthorized"


async def test_serves_previews(hass, connect):
    await add_local(hass)
    viewer = await connect()
    request = {"effect": "breathe", "color": "#0000ff"}
    film = b64decode((await viewer.ask("sk6812/sample", request=request))["result"]["pixels"])
    assert (any(film[0::3]), any(film[2::3])) == (False, True)
    error = (await viewer.ask("sk6812/sample", request={"effect": "fier"}))["error"]
    assert error["code"] == "invalid_format"
    assert "Did you mean 'fire'?" in error["message"]
    assert (await viewer.ask("sk6812/palettes"))["result"]["rainbow"][0] == list(RED)
