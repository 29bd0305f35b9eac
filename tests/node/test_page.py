"""The node's page in Chromium, down to the wire."""

import asyncio

import pytest
from playwright.async_api import expect

from ola_plugin.web import WebServer
from sk6812.interface.commands import Set
from tests.rig.browser import PHONE, chromium, open_page, shown_pixels
from tests.rig.colors import GREEN, RED, grb
from tests.rig.controls import WALL, Walk, button, film_frame, slider
from tests.rig.node import Node
from tests.rig.packets import Console
from tests.rig.waiting import eventually_async
from tests.rig.web import NETWORK, TOKEN, serving, strip

MARKUP = "<script>alert(1)</script><img src=x onerror=alert(2)>"
DIM_BLUE = (0, 0, 100)
HALVES = [{"name": "Left", "start": 0, "pixels": 2}, {"name": "Right", "start": 2, "pixels": 2}]


@pytest.fixture
async def browser(pi):
    async with chromium() as running:
        yield running


@pytest.fixture
async def page(browser):
    async with open_page(browser) as opened:
        yield opened


async def until_shown(page, colors):
    async def shown():
        return await shown_pixels(page.locator("sk6812-pixels")) == colors

    await eventually_async(shown)


async def test_the_controls_drive_the_strip(page, pi):
    requested, complaints = [], []
    page.on("request", lambda request: requested.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    async with serving(strip(segment=HALVES)) as node:
        wire, desk = pi.wire(), node.running.strips["desk"]
        await page.goto(node.url)
        await expect(page).to_have_title("Studio · sk6812")

        await button(page, "Red", "Colours").click()
        await wire.until(grb(RED) * 4)
        await until_shown(page, [RED] * 4)
        await expect(page.get_by_role("switch", name="On")).to_be_checked()
        await expect(page.locator("[data-part=current]")).to_have_text("52 mA")

        await button(page, "Right").click()
        await page.get_by_role("textbox", name="Any colour").fill("#0000ff")
        await page.get_by_role("slider", name="Brightness").fill("100")
        await wire.until(grb(RED, RED, DIM_BLUE, DIM_BLUE))
        await button(page, "Whole strip").click()
        await expect(page.get_by_role("slider", name="Brightness")).to_have_value("255")

        pattern = button(page.get_by_role("group", name="Test patterns"), "Green")
        await pattern.click()
        await wire.until(grb((0, 128, 0)) * 4)
        await expect(page.get_by_text("Every pixel should be green")).to_be_visible()
        await pattern.click()
        await wire.until(grb(RED, RED, DIM_BLUE, DIM_BLUE))

        await button(page, "Effect").click()
        await button(page, "Fairy lights").click()
        await eventually_async(lambda: desk.state.look.effect == "fairy_lights")
        await expect(button(page, "Text")).to_be_hidden()

        await page.get_by_role("switch", name="On").uncheck()
        await wire.until(bytes(12))
        await desk.send(Set(brightness=51))
        await expect(page.get_by_role("slider", name="Brightness")).to_have_value("51")
        assert not complaints
    assert all(url.startswith(f"{node.url}/") for url in requested)


async def test_every_control_on_a_phone(browser, pi, tmp_path):
    with Node(tmp_path, WALL) as node:
        async with open_page(browser, PHONE) as page:
            await page.goto(f"http://127.0.0.1:{node.port}/")
            await Walk(page.get_by_role("article"), node, pi.wire()).all()
            assert await page.evaluate("document.documentElement.scrollWidth") == 360


async def test_by_keyboard_alone(page, pi):
    async def press(*keys):
        for key in keys:
            await page.keyboard.press(key)

    async with serving(strip(segment=HALVES)) as node:
        wire, desk = pi.wire(), node.running.strips["desk"]
        await page.goto(node.url)
        await page.get_by_role("switch", name="On").focus()
        await press("Tab", "End", "Enter")  # The last segment.
        await press("Tab", "Tab", "Tab", "Tab", "Home", "Enter")  # Past two sliders and the tabs.
        await wire.until(bytes(6) + grb(RED, RED))
        await press("Shift+Tab", "ArrowRight", "Space", "Tab", "ArrowRight", "Enter")
        await eventually_async(lambda: desk.state.looks["right"].effect == desk.info.effects[1])
        await press("Tab", "End")
        await eventually_async(lambda: desk.state.tunings["right"].speed == 100)


async def test_previews_stand_still_for_reduced_motion_and_load_only_in_sight(browser):
    asked = []
    async with serving() as node, open_page(browser, reduced_motion="reduce") as page:
        page.on("request", lambda request: asked.append(request.url))
        await page.goto(node.url)
        await button(page, "Effect").click()
        tile = button(page, "Aurora")
        poster = await film_frame(tile)
        assert any(poster[1::4])
        await asyncio.sleep(0.5)
        assert await film_frame(tile) == poster
        assert [url for url in asked if "effect=aurora" in url]
        assert not [url for url in asked if "effect=wipe" in url]


async def test_a_white_comes_back_with_a_click_where_it_was(page):
    async with serving() as node:
        desk, white = node.running.strips["desk"], slider(page, "Temperature")
        await page.goto(node.url)
        for _ in range(2):
            await white.click()
            await eventually_async(lambda: desk.state.look.kelvin == 4250)
            await button(page, "Red", "Colours").click()
            await expect(white).to_have_attribute("aria-valuetext", "Not in use")


async def test_a_slider_that_is_refused_goes_back(page):
    async with serving() as node:
        await page.goto(node.url)
        await expect(slider(page, "Brightness")).to_have_value("255")
        await slider(page, "Brightness").evaluate("it => it.min = 0")
        await slider(page, "Brightness").fill("0")
        await expect(page.get_by_role("alert")).to_contain_text("brightness must be")
        await expect(slider(page, "Brightness")).to_have_value("255")


async def test_downloads_profiles_with_the_token(page):
    async with serving(strip("Büro", dmx={"universe": 1}), host=NETWORK) as node:
        await page.goto(f"http://192.0.2.1:{node.server.port}/")
        await page.get_by_label("Token").fill(TOKEN)
        await button(page, "Connect").click()
        for name, suffix, start in (
            ("QLC+", ".qxf", b"<?xml"),
            ("GDTF", ".gdtf", b"PK"),
            ("xLights", ".xmodel", b"<?xml"),
        ):
            async with page.expect_download() as started:
                await button(page, name).click()
            download = await started.value
            assert download.suggested_filename.endswith(suffix)
            assert (await download.path()).read_bytes().startswith(start)


async def test_sources_patch_and_findings_show_as_text_on_a_phone(browser, pi):
    pi.boot("pi4", firmware=False)
    config = strip(MARKUP, dmx={"universe": 7}, segment=[HALVES[0] | {"name": MARKUP}])
    async with serving(config, name=MARKUP) as node, open_page(browser, PHONE) as page:
        await page.goto(node.url)
        for level in (1, 2):
            await expect(page.get_by_role("heading", level=level)).to_have_text(MARKUP)
        await expect(button(page, MARKUP)).to_be_visible()
        await expect(page.get_by_role("table", name="Patch")).to_contain_text("71–12")  # noqa: RUF001
        await expect(page.locator("[data-part=findings] code").last).to_contain_text("core_freq")

        with (
            Console(MARKUP, priority=150).showing(bytes(GREEN * 4), 7),
            Console("Backup", priority=90).showing(bytes(12), 7),
        ):
            rows = page.get_by_role("table", name="Sources").locator("tbody tr")
            await expect(rows).to_contain_text([MARKUP, "Backup"])
            await expect(rows.first.locator("td")).to_contain_text(["127.0.0.1", "7", "150", "Hz"])
            await expect(page.get_by_text(f"{MARKUP} has control")).to_be_visible()
            await page.locator("sk6812-pixels").scroll_into_view_if_needed()
            await until_shown(page, [GREEN] * 4)
            assert await page.locator("body script, main img").count() == 0
            assert await page.evaluate("document.documentElement.scrollWidth") == 360

            await page.get_by_role("switch", name="Allow live input").tap()
            await pi.wire().until(bytes(12))


async def test_asks_for_the_token_once_and_keeps_it_out_of_urls(page):
    urls = []
    page.on("request", lambda request: urls.append(request.url))
    page.on("websocket", lambda socket: urls.append(socket.url))
    async with serving(host=NETWORK) as node:
        await page.goto(f"http://192.0.2.1:{node.server.port}/")
        for wrong in ("0123", "nicht grün €"):
            await page.get_by_label("Token").fill(wrong)
            await button(page, "Connect").click()
            await expect(page.get_by_text("refuses that token")).to_be_visible()
        await page.get_by_label("Token").fill(f" {TOKEN} ")
        await button(page, "Connect").click()
        await expect(page.get_by_role("heading", name="Desk")).to_be_visible()

        await page.reload()
        await expect(page.get_by_role("heading", name="Desk")).to_be_visible()
        await button(page, "Forget token").click()
        await page.reload()
        await expect(page.get_by_label("Token")).to_be_visible()
        await expect(page.get_by_role("article")).to_have_count(0)
    assert any(url.startswith("ws:") for url in urls)
    assert not any(TOKEN in url for url in urls)


async def test_follows_faults_reloads_and_restarts(page, pi):
    async with serving() as node:
        await page.goto(node.url)
        pi.fail_spi()
        await expect(page.locator("[data-part=status]")).to_have_text("Fault")
        await expect(page.locator("[data-part=notices]")).to_contain_text("spidev0.0")
        pi.fail_spi(False)
        await expect(page.locator("[data-part=status]")).to_have_text("Off")

        await node.running.apply([strip("Shelf", output="virtual"), strip()])
        await expect(page.locator("main h2")).to_have_text(["Shelf", "Desk"])

        await node.server.close()
        await expect(page.locator("#link")).to_have_text("Reconnecting")
        await node.running.apply([strip()])
        again = WebServer(node.running, "127.0.0.1", node.server.port, TOKEN)
        await again.start()
        node.cleanup.push_async_callback(again.close)
        await expect(page.locator("main h2")).to_have_text(["Desk"])
        await button(page, "Red", "Colours").click()
        await until_shown(page, [RED] * 4)


async def test_previews_only_the_strips_that_are_on_screen(page):
    asked = []
    page.on("websocket", lambda socket: socket.on("framesent", asked.append))
    async with serving(*(strip(name, output="virtual") for name in ("A", "B", "C", "D"))) as node:
        await page.goto(node.url)
        await eventually_async(lambda: sum('"strip":"a"' in text for text in asked) > 3)
        assert not any('"strip":"d"' in text for text in asked)
        await page.locator("sk6812-pixels").last.scroll_into_view_if_needed()
        await eventually_async(lambda: any('"strip":"d"' in text for text in asked))
