"""The guide of a node with no strip, answered from the decoded wire."""

import json
import re

import pytest
from playwright.async_api import expect

from sk6812.chips import CHIPS
from tests.rig.browser import PHONE
from tests.rig.guide import Person, RealStrip
from tests.rig.waiting import eventually_async

# From the bottom right, each column running upwards. Its layout pattern would draw over 400 mA.
COLUMNS = [(x, y) for x in range(69, -1, -1) for y in range(20, -1, -1)]
# One spare LED, then four 4 x 3 panels, each snaking from its top right.
PANELS = [None] + [
    (left + (x if y % 2 else 3 - x), top + y)
    for top in (0, 3)
    for left in (0, 4)
    for y in range(3)
    for x in range(4)
]
STRIPS = {
    "a long RGBW line from the right": (
        "pi4",
        RealStrip({"spi": 1043}, order="WRGB", places=[(x, 0) for x in range(1042, -1, -1)]),
        {"chip": "sk6812-rgbw", "order": "WRGB", "layout": {"start": "top-right"}},
    ),
    "a 12 V matrix in columns": (
        "pi4",
        RealStrip({"spi": 1470}, "sk6812b", "BRG", COLUMNS),
        {
            "chip": "sk6812b",
            "order": "BRG",
            "layout": {"width": 70, "start": "bottom-right", "vertical": True, "serpentine": False},
        },
    ),
    "panels behind a spare LED": (
        "pi4",
        RealStrip(
            {"spi": 49},
            "sk6805mini-e",
            "RGB",
            PANELS,
            {"Size of one panel": "4 x 3", "LEDs to leave dark": "0"},
        ),
        {
            "chip": "sk6805mini-e",
            "order": "RGB",
            "layout": {"skip": [0], "width": 8, "panel": [4, 3], "start": "top-right"}
            | {"vertical": False, "serpentine": True},
        },
    ),
    "two lanes of a Pi 5": (
        "pi5",
        RealStrip({"pio:23": 20, "pio:5": 7}, order="GRBW"),
        {"chip": "sk6812-rgbw", "output": "pio:23,5", "lane_pixels": [20, 7]},
    ),
}


def strips(node):
    return node.api("config")["strip"]


@pytest.mark.parametrize(("board", "real", "settings"), STRIPS.values(), ids=STRIPS)
async def test_it_finds_what_the_strip_is(visit, pi, board, real, settings):
    pi.boot(board)
    node, page = await visit(device=PHONE)
    person = Person(page, pi, real, amps="2,5")
    await person.answer_until("How strong")
    assert 0 < person.most_levels / 255 * CHIPS[real.chip].color_ma <= 400
    await person.answer_until()

    common = {"id": "shelf", "name": "Shelf", "output": "spi", "max_current_ma": 2000}
    assert strips(node) == [common | {"pixels": len(real.places)} | settings]
    await page.get_by_role("button", name="Go to the light").click()
    await expect(page.get_by_role("switch", name="On", exact=True)).to_be_checked()


async def test_a_pi_5_is_offered_pio_with_its_pins(visit, pi):
    pi.boot("pi5")
    _, page = await visit()
    output = page.get_by_label("Output", exact=True)
    await expect(output).to_have_value("pio:18")
    await expect(page.locator("figcaption")).to_have_text("Data (DIN) to pin 12Ground to pin 14")
    await output.select_option("pio:22-25")
    await expect(page.locator(".pins .data")).to_have_text(["16", "15", "18", "22"])


async def test_an_output_that_is_off_shows_its_cure(visit, pi):
    pi.boot(spi=(), config_txt="")
    node, page = await visit()
    await page.get_by_role("button", name="Next").click()
    output = page.get_by_label("Output", exact=True)
    await expect(output).to_have_accessible_description(re.compile("dtparam=spi=on"))
    await expect(output).to_be_focused()
    assert not strips(node)


async def test_a_small_spi_buffer_limits_the_count_and_says_so(visit, pi):
    pi.boot(bufsiz=4096)
    _, page = await visit()
    person = Person(page, pi, RealStrip({"spi": 900}))
    await person.answer_until("Is it")
    await expect(page.get_by_text("This output takes no more")).to_contain_text("bufsiz")


async def test_mistakes_can_be_put_right(visit, pi):
    node, page = await visit()
    person = Person(page, pi, RealStrip({"spi": 60}, order="RBG"), amps="0.2")
    await person.answer_until("What does")
    await person.press("Nothing, or flicker")
    await expect(page.get_by_text("level shifter")).to_be_visible()
    await person.press("Try again")
    await person.press("Blue")
    await person.press("Red")
    await person.press("Back")
    await person.answer_until("How many")
    await page.get_by_label("Or type the whole count").fill("50")
    await person.press("Next")
    assert await person.answer(await person.title()) == "No, count again"
    await person.press("No, count again")
    await person.answer_until("How strong")

    await person.answer("How strong")
    await page.get_by_label("The supply's current").fill("lots")
    await page.keyboard.press("Enter")
    await expect(page.get_by_text("Enter a number from 0.2 to 300.")).to_be_visible()
    await person.answer_until()
    assert [(strip["order"], strip["pixels"]) for strip in strips(node)] == [("RBG", 60)]


async def test_a_map_file_gives_the_shape(visit, pi):
    node, page = await visit()
    person = Person(page, pi, RealStrip({"spi": 4}, places=[(2, 1), (1, 1), (0, 1), (1, 0)]))
    await person.answer_until("How are the LEDs")
    await person.press("As in a map file")
    tree = json.dumps({"width": 3, "map": [-1, 3, -1, 2, 1, 0]}).encode()
    file = {"name": "ledmap.json", "mimeType": "application/json", "buffer": tree}
    await page.locator("[type=file]").set_input_files(file)
    await expect(
        page.get_by_text("4 LEDs on a grid of 3 \N{MULTIPLICATION SIGN} 2")
    ).to_be_visible()
    await person.press("Next")
    await person.answer_until()
    assert strips(node)[0]["layout"]["map"]["places"] == [5, 4, 3, 1]


async def test_leaving_halfway_leaves_nothing_behind(visit, pi):
    node, page = await visit()
    before = node.file.read_text()
    person = Person(page, pi, RealStrip({"spi": 30}))
    await person.answer_until("How many")
    await page.reload()
    await page.get_by_role("button", name="Settings", exact=True).click()
    await person.answer_until("Which colour")
    await person.press("Cancel")
    await expect(page.get_by_text("This node has no strip yet")).to_be_visible()
    assert node.file.read_text().strip() == before.strip()

    await page.get_by_role("button", name="Add a strip").click()
    await person.answer_until("Which voltage")
    assert strips(node)
    await page.get_by_role("button", name="Settings", exact=True).click()
    await eventually_async(lambda: not strips(node))


async def test_a_second_strip_gets_a_free_output_and_the_first_stays(visit, pi):
    pi.boot("pi5")
    node, page = await visit('[[strip]]\nname = "Desk"\noutput = "pio:18"\npixels = 2\n')
    await page.get_by_role("button", name="Add a strip").click()
    await expect(page.get_by_label("Output", exact=True)).to_have_value("pio:22-25")
    await expect(page.get_by_role("option", name="used by Desk")).to_have_count(1)
    person = Person(page, pi, RealStrip({"spi": 9}, order="GBR"))
    await person.answer_until("How many")
    await person.press("Enter settings by hand")
    await expect(page.get_by_label("Colour order")).to_have_value("GBR")
    await page.get_by_label("LEDs", exact=True).fill("9")
    await page.keyboard.press("Enter")
    await expect(page.get_by_text("Saved", exact=True)).to_be_visible()
    assert [(strip["id"], strip["pixels"]) for strip in strips(node)] == [("desk", 2), ("strip", 9)]
