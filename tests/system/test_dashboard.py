"""A person's way through the real Home Assistant in Chromium, checked on the decoded wire."""

import asyncio
import json
import os
import re
from contextlib import asynccontextmanager

import aiohttp
import pytest
import pytest_asyncio
from playwright.async_api import expect

from tests.rig.browser import DESKTOP, PHONE, chromium, open_page, shown_pixels
from tests.rig.colors import BLUE, DARK, GREEN, RED, WHITE, grb
from tests.rig.controls import WALL, Walk, button, halves, slider, spot
from tests.rig.hass import Hass
from tests.rig.hass_released import Released
from tests.rig.node import Node
from tests.rig.packets import Console
from tests.rig.waiting import eventually_async

LIGHT = "light.desk"
PIXELS = 12
CARD = {"type": "custom:sk6812-card", "entity": LIGHT}


def unexpected(hass):
    """Return the faults in the log, but for the SPI failure that one test causes."""
    return [fault for fault in hass.faults() if "spidev0.0 failed: Input/output" not in fault]


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def running(tmp_path_factory):
    async with Hass(tmp_path_factory.mktemp("hass")) as hass:
        await hass.command("lovelace/dashboards/create", url_path="led-strips", title="Strips")
        yield hass
    assert not unexpected(hass)


@pytest.fixture
async def hass(pi, running):
    """The one Home Assistant, left without strips after each test."""
    yield running
    for entry in await running.entries():
        await running.rest("DELETE", f"/api/config/config_entries/entry/{entry['entry_id']}")


@pytest.fixture
async def wire(pi, hass):
    """The wire of a strip that has been added through the API."""
    strip = {"name": "Desk", "chip": "sk6812", "pixels": PIXELS, "output": "spi"}
    added = await hass.flow({"next_step_id": "strip"}, strip | {"dmx": {"protocols": ["sacn"]}})
    assert added["type"] == "create_entry", added
    await hass.until_state(LIGHT, "off")
    return pi.wire()


@asynccontextmanager
async def visit(hass, device=DESKTOP, **options):
    async with chromium() as browser, open_page(browser, device, "/sk6812/", **options) as page:
        await hass.sign_in(page)
        yield page


async def show_cards(hass, page, *cards):
    views = [
        {"title": "Strips", "type": "sections", "sections": [{"type": "grid", "cards": cards}]},
        {"title": "Elsewhere", "cards": []},
    ]
    await hass.command("lovelace/config/save", url_path="led-strips", config={"views": views})
    await page.goto(f"{hass.url}/led-strips/0")
    return page.locator("sk6812-card")


async def until_shown(card, colors):
    shown = None

    async def matches():
        nonlocal shown
        shown = await shown_pixels(card.locator("sk6812-pixels"))
        return shown == colors

    await eventually_async(matches, 60, lambda: f"the card shows {shown}, not {colors}")


async def until_both(wire, card, colors):
    await wire.until(grb(*colors))
    await until_shown(card, colors)


async def drawn_color(card, column, row, columns, rows):
    """Return the strongest colour that the canvas has at an LED's centre, or DARK."""
    *rgb, alpha = await card.locator("canvas").last.evaluate(
        """(it, [x, y]) => Array.from(
            it.getContext("2d").getImageData(x * it.width, y * it.height, 1, 1).data)""",
        [(column + 0.5) / columns, (row + 0.5) / rows],
    )
    return tuple(255 * (level == max(rgb)) for level in rgb) if alpha else DARK


async def test_add_a_strip_paint_it_and_share_it_with_a_console(pi, hass):
    wire = pi.wire()
    async with visit(hass) as page:
        await page.goto(f"{hass.url}/config/integrations/dashboard")
        await page.get_by_role("button", name="Add integration").click()
        dialog = page.locator("dialog-add-integration")
        await dialog.get_by_role("textbox").fill("SK6812")
        await dialog.get_by_text("SK6812", exact=True).click()
        flow = page.locator("dialog-data-entry-flow")
        await flow.get_by_text("On this machine").click()
        await flow.get_by_role("textbox", name="Name").fill("Desk")
        await flow.get_by_role("spinbutton", name="Pixels").first.fill(str(PIXELS))
        await flow.get_by_role("button", name=re.compile("DMX")).click()
        await flow.locator("ha-checkbox", has_text="sACN").click()
        await flow.get_by_role("button", name="Submit").click()
        await hass.until_state(LIGHT, "off")

        card = await show_cards(hass, page, CARD)
        await until_both(wire, card, [DARK] * PIXELS)
        await card.get_by_role("button", name="Power").click()
        await until_both(wire, card, [WHITE] * PIXELS)
        await expect(card).to_contain_text("On · 100%")

        await card.get_by_role("button", name="Paint", exact=True).click()
        await card.get_by_role("button", name="Blue").click()
        start, end = await spot(card, 2, 0, PIXELS, 1), await spot(card, 7, 0, PIXELS, 1)
        await page.mouse.move(*start)
        await page.mouse.down()
        await page.mouse.move(*end)  # One event for the whole stroke: no pixel may be skipped.
        await page.mouse.up()
        painted = [WHITE] * 2 + [BLUE] * 6 + [WHITE] * 4
        await until_both(wire, card, painted)

        name = "<script>throw 1</script><img src=x>"
        desk, show = Console(name), [RED, GREEN] * (PIXELS // 2)
        with desk.showing(bytes(level for color in show for level in color)):
            await until_both(wire, card, show)
            await expect(card.get_by_role("status")).to_contain_text(f"Live: {name}")
            await expect(card).to_contain_text("Live, then on")
            await expect(card.locator("script, img")).to_have_count(0)
        desk.terminate()
        await until_both(wire, card, painted)
        await expect(card.get_by_role("status")).to_be_hidden()
    assert not unexpected(hass)


async def test_picker_and_editor_make_a_zigzag_matrix(hass, wire):
    async with visit(hass) as page:
        await show_cards(hass, page)
        await page.get_by_role("button", name="Edit dashboard").click()
        await page.get_by_role("button", name="Add card").click()
        await page.get_by_role("tab", name="By card").click()
        picker = page.locator("hui-card-picker")
        await picker.get_by_role("textbox").fill("SK6812")
        await picker.locator(".card", has_text="SK6812 strip").first.click()
        editor = page.locator("hui-dialog-edit-card")
        await editor.get_by_role("spinbutton", name="Matrix columns").fill("4")
        await editor.locator("ha-selector-boolean", has_text="Zigzag").locator("ha-switch").click()
        await editor.get_by_role("button", name="Save").click()
        await page.get_by_role("button", name="Done").click()
        saved = await hass.command("lovelace/config", url_path="led-strips")
        assert saved["views"][0]["sections"][0]["cards"] == [CARD | {"columns": 4, "zigzag": True}]

        card = page.locator("hui-view sk6812-card")
        await card.get_by_role("button", name="Paint", exact=True).click()
        await page.mouse.click(*await spot(card, 0, 1, 4, 3))
        await until_both(wire, card, [DARK] * 7 + [RED] + [DARK] * 4)

        async def second_row():
            return [await drawn_color(card, x, 1, 4, 3) for x in range(4)] == [RED] + [DARK] * 3

        await eventually_async(second_row)


async def test_on_a_phone_in_the_dark(hass, wire):
    async with visit(hass, PHONE, color_scheme="dark") as page:
        card = await show_cards(hass, page, CARD)
        await until_shown(card, [DARK] * PIXELS)
        await expect(card.locator("ha-card")).to_have_css("background-color", "rgb(28, 28, 28)")
        await expect(card.get_by_text("Desk")).to_have_css("color", "rgb(225, 225, 225)")

        await card.get_by_role("button", name="Paint", exact=True).tap()
        await card.get_by_role("button", name="Green").tap()
        await card.get_by_role("button", name="Fill").tap()
        await card.get_by_role("button", name="Eraser").tap()
        await page.touchscreen.tap(*await spot(card, 11, 0, PIXELS, 1))
        await until_both(wire, card, [GREEN] * 11 + [DARK])
        assert await card.locator("ha-card").evaluate("it => it.scrollWidth <= it.clientWidth")
        box = await card.bounding_box()
        assert box["x"] + box["width"] <= PHONE["viewport"]["width"]

        await card.get_by_role("slider", name="Brightness").tap()
        await wire.until(lambda data: 0 < data[0] < 100)
        await card.get_by_role("button", name="Clear").tap()
        await until_both(wire, card, [DARK] * PIXELS)


async def pair(hass, node):
    address = {"host": "127.0.0.1", "token": node.token}
    assert (await hass.flow({"next_step_id": "node"}, address))["type"] == "create_entry"


async def test_every_control_on_a_phone(pi, hass, tmp_path):
    wire = pi.wire()
    with Node(tmp_path, WALL) as node:
        await pair(hass, node)
        async with visit(hass, PHONE) as page:
            card = await show_cards(hass, page, CARD | {"entity": "light.wall"})
            await button(card, "Colour").tap()
            await Walk(card, node, wire).all()
            assert await card.locator("ha-card").evaluate("it => it.scrollWidth <= it.clientWidth")

            await button(card, "Fill").tap()
            await button(card, "Right").tap()
            await expect(card).to_contain_text("Wall Right")
            await button(card, "Power").tap()
            await wire.until(halves(GREEN, DARK))

            card = await show_cards(hass, page, CARD | {"entity": "light.wall_left"})
            await button(card, "Paint").tap()
            await expect(button(card, "Text")).to_be_visible()
            await expect(button(card, "Preset")).to_be_hidden()
            await page.touchscreen.tap(*await spot(card, 3, 1, 4, 5))
            await until_shown(card, [GREEN] * 7 + [RED] + [GREEN] * 12)
            await wire.until(lambda data: data[36:39] == grb(RED))


async def test_offers_only_what_a_released_node_has(pi, hass, tmp_path):
    text = """strip = [{name = "Desk", pixels = 4, gamma = 1, dither = false, segment = [
        {name = "Left", start = 0, pixels = 2}]}]"""
    command = Released(tmp_path / "released").node_command
    with Node(tmp_path / "node", text, command=command) as node:
        await pair(hass, node)
        async with visit(hass) as page:
            card = await show_cards(hass, page, CARD)
            tabs = card.get_by_role("toolbar", name="Controls")
            await expect(tabs).to_have_text("ColourEffectPalettePaint")
            await expect(slider(card, "Master")).to_be_hidden()
            await button(card, "Palette").click()
            await expect(button(card, "Custom")).to_be_hidden()
            await button(card, "Ocean", "Palettes").click()
            await eventually_async(lambda: node.state()["tuning"]["palette"] == "ocean")

            await button(card, "Left").click()
            await expect(tabs).to_have_text("ColourEffectPaint")
            await button(card, "Effect").click()
            await expect(slider(card, "Speed")).to_be_hidden()
            await button(card, "Colour").click()
            await button(card, "Blue").click()
            await pi.wire().until(grb(BLUE, BLUE, DARK, DARK))


async def read_only_tokens(hass):
    """Make a user who may only look, and return what the front end keeps after signing in."""
    login = {"username": "guest", "password": os.urandom(8).hex()}
    made = await hass.command("config/auth/create", name="Guest", group_ids=["system-read-only"])
    await hass.command(
        "config/auth_provider/homeassistant/create", user_id=made["user"]["id"], **login
    )
    client = {"client_id": f"{hass.url}/"}
    start = client | {"handler": ["homeassistant", None], "redirect_uri": hass.url}
    flow = await hass.rest("POST", "/auth/login_flow", start)
    done = await hass.rest("POST", f"/auth/login_flow/{flow['flow_id']}", client | login)
    grant = client | {"grant_type": "authorization_code", "code": done["result"]}
    async with aiohttp.request("POST", f"{hass.url}/auth/token", data=grant) as response:
        page = {"hassUrl": hass.url, "clientId": client["client_id"], "expires": 0}
        return json.dumps(await response.json() | page)


async def test_a_user_who_may_only_look_finds_the_controls_greyed_out(hass, wire):
    await hass.call("light.turn_on", entity_id=LIGHT, rgb_color=RED)
    tokens = await read_only_tokens(hass)
    async with chromium() as browser, open_page(browser, DESKTOP, "/sk6812/") as page:
        await page.add_init_script(f"localStorage.hassTokens = {json.dumps(tokens)}")
        card = await show_cards(hass, page, CARD)
        await until_shown(card, [RED] * PIXELS)
        await button(card, "Colour").click()
        await expect(button(card, "Red")).to_have_attribute("aria-pressed", "true")
        for control in (button(card, "Power"), slider(card, "Brightness"), button(card, "Blue")):
            await expect(control).to_be_disabled()


async def test_options_leave_controls_out(hass, wire):
    async with visit(hass) as page:
        hidden = {"hide_brightness": True, "hide_brush": True}
        cards = await show_cards(hass, page, CARD | hidden, CARD | {"hide_controls": True})
        for card, tabs in ((cards.first, "ColourEffectPalettePreset"), (cards.last, "Paint")):
            await expect(card.get_by_role("toolbar", name="Controls")).to_have_text(tabs)
        await expect(slider(cards.first, "Brightness")).to_be_hidden()
        await expect(slider(cards.last, "Brightness")).to_be_visible()


class Streams:
    """The subscriptions that a page holds, as seen on its WebSocket."""

    def __init__(self, page):
        self._open = set()
        page.on("websocket", lambda socket: socket.on("framesent", self._note))

    def _note(self, payload):
        message = json.loads(payload)
        if message["type"].startswith("sk6812/subscribe_"):
            self._open.add(message["id"])
        elif message["type"] == "unsubscribe_events":
            self._open.discard(message["subscription"])

    async def until(self, cards):
        """A card has one for its pixels and one for its controls."""
        await eventually_async(lambda: len(self._open) == 2 * cards, 60)


async def test_streams_only_while_visible(hass, wire):
    tall = {"type": "markdown", "content": "Room to scroll", "grid_options": {"rows": 50}}
    set_hidden = """hidden => {
        Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
        document.dispatchEvent(new Event("visibilitychange"));
    }"""
    async with visit(hass) as page:
        streams = Streams(page)
        card = await show_cards(hass, page, CARD, tall)
        await streams.until(1)
        await page.locator("hui-markdown-card").evaluate("it => it.scrollIntoView(false)")
        await streams.until(0)

        await hass.call("light.turn_on", entity_id=LIGHT, rgb_color=BLUE)
        await wire.until(grb(BLUE) * PIXELS)
        await card.scroll_into_view_if_needed()
        await until_shown(card, [BLUE] * PIXELS)

        await page.evaluate(set_hidden, True)  # A headless browser never hides a tab by itself.
        await streams.until(0)
        await page.evaluate(set_hidden, False)
        await streams.until(1)
        await page.get_by_role("tab", name="Elsewhere").click()
        await streams.until(0)


async def test_says_what_is_wrong_and_outlives_a_restart(pi, hass, wire):
    await hass.call("light.turn_on", entity_id=LIGHT, rgb_color=RED)
    async with visit(hass) as page:
        cards = await show_cards(hass, page, CARD, CARD | {"entity": "light.gone"})
        card = cards.first
        await expect(cards.nth(1)).to_contain_text("light.gone is not an SK6812 light")
        await until_both(wire, card, [RED] * PIXELS)

        pi.fail_spi()
        await expect(card).to_contain_text("Unavailable")
        await expect(card.get_by_role("button", name="Power")).to_be_disabled()
        await expect(slider(card, "Brightness")).to_be_disabled()
        pi.fail_spi(False)
        await until_both(wire, card, [RED] * PIXELS)

        await asyncio.to_thread(hass.stop)
        await until_both(wire, card, [DARK] * PIXELS)
        await card.get_by_role("button", name="Power").click()
        await expect(card.get_by_role("alert")).to_contain_text("Check the connection")
        await hass.start()
        await until_both(wire, card, [RED] * PIXELS)
