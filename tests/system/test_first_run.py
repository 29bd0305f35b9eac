"""A new user's way from an empty node to a lit segment in the real Home Assistant."""

from playwright.async_api import expect

from tests.rig.browser import PHONE, chromium, open_page
from tests.rig.colors import RED
from tests.rig.guide import Person, RealStrip, drag_across
from tests.rig.hass import Hass
from tests.rig.network import Lan
from tests.rig.node import Node
from tests.rig.waiting import eventually_async

FILE = '[node]\nname = "Kitchen Pi"\n[web]\nlisten = "0.0.0.0:6812"\nedit = true\n'
SINK = "light.counter_sink"


async def set_up(page, pi, address, token):
    await page.goto(f"http://{address}:6812")
    await page.get_by_label("Token").fill(token)
    await page.keyboard.press("Enter")
    await Person(page, pi, RealStrip({"spi": 9}, order="RGBW"), name="Counter").answer_until()
    await page.get_by_role("button", name="Divide it into segments").click()
    await drag_across(page.locator("#setup sk6812-pixels"), (9, 1), (2, 0), (5, 0))
    await name_the_segment(page, "Sink")


async def name_the_segment(page, name):
    await page.locator(".segment").get_by_label("Name").fill(name)
    await page.keyboard.press("Enter")
    await expect(page.get_by_text("Saved", exact=True)).to_be_visible()


async def test_an_empty_node_becomes_a_lit_segment(pi, tmp_path):
    with Lan() as lan:
        home, host = lan.add_host(), lan.add_host()
        with Node(tmp_path / "node", FILE, prefix=host.prefix) as node:
            async with (
                Hass(tmp_path / "hass", prefix=home.prefix, address=home.address) as hass,
                chromium() as browser,
                open_page(browser, PHONE) as page,
            ):
                await set_up(page, pi, host.address, node.token)
                [flow] = await hass.discovered()
                await hass.flow({"token": node.token}, flow_id=flow["flow_id"])
                await hass.until_state(SINK, "on")

                await hass.call("light.turn_off", entity_id="light.counter")
                await hass.call("light.turn_on", entity_id=SINK, rgb_color=RED, brightness=255)
                dark, red = [0, 0, 0, 0], [255, 0, 0, 0]
                await pi.wire().until(dark * 2 + red * 4 + dark * 3)

                async def renamed():
                    light = (await hass.states()).get(SINK)
                    return light and light["attributes"]["friendly_name"] == "Counter Basin"

                await name_the_segment(page, "Basin")
                await eventually_async(renamed, 60)
            assert not hass.faults()
