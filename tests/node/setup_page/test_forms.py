"""A strip's form on the node's page."""

import json
from dataclasses import fields

import pytest
from playwright.async_api import expect

from sk6812 import DmxConfig, LayoutConfig, StripConfig
from tests.rig.browser import PHONE
from tests.rig.colors import DARK, RED, grb
from tests.rig.guide import drag_across
from tests.rig.packets import Console

MARKUP = "<img src=x onerror=alert(1)>"
DESK = """
[[strip]]
name = "Desk"  # Under the window.
pixels = 12
gamma = 1
transition = 0
"""
LEFT = '[[strip.segment]]\nname = "Left"\nstart = 0\npixels = 4\n'
MATRIX = "[strip.layout]\nwidth = 4\n"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def field(page, label):
    return page.locator("#setup").get_by_label(label, exact=True)


def desk(node):
    return node.api("config")["strip"][0]


async def tab(page, name):
    await page.get_by_role("tab", name=name).click()


async def save(page):
    await button(page, "Save").click()
    await expect(page.get_by_text("Saved", exact=True)).to_be_visible()


@pytest.fixture
def edit(visit):
    """Return a function that opens the form of the strip Desk."""

    async def start(text=DESK, **options):
        node, page = await visit(text, **options)
        await button(page, "Edit Desk").click()
        await expect(page.get_by_role("heading", name="Desk", level=2)).to_be_focused()
        return node, page

    return start


async def test_every_setting_has_a_field_with_words_of_its_own(edit):
    _, page = await edit()
    shown = await page.locator(".field").evaluate_all("all => all.map(one => one.dataset.key)")
    keys = [one.name for record in (StripConfig, LayoutConfig, DmxConfig) for one in fields(record)]
    assert sorted(shown) == sorted(
        ["on", *(key for key in keys if key not in ("id", "layout", "segment", "dmx"))]
    )
    words = await page.evaluate('async () => (await import("./setup/form/words.js")).WORDS')
    worded = [key for groups in words.values() for group in groups.values() for key in group]
    assert set(shown) - set(worded) == {"on"}


async def test_changes_reach_the_file_and_the_wire(edit, pi):
    node, page = await edit(DESK + LEFT)
    await field(page, "Name").first.fill(MARKUP)
    await field(page, "Colour order").fill("bgr")
    await page.locator("summary", has_text="Colour").click()
    await field(page, "Colour balance").fill("1, 0.5 1")
    await field(page, "Smooth dim light").uncheck()
    await tab(page, "DMX")
    await field(page, "Take DMX").check()
    await field(page, "Art-Net").check()
    await field(page, "Mode").select_option(label="One fixture: RGB")
    await field(page, "First universe").fill("7")
    await save(page)

    assert desk(node) == {
        "id": "desk",
        "name": MARKUP,
        "pixels": 12,
        "gamma": 1,
        "transition": 0,
        "order": "BGR",
        "balance": [1, 0.5, 1],
        "dither": False,
        "segment": [{"id": "left", "name": "Left", "start": 0, "pixels": 4}],
        "dmx": {"protocols": ["sacn", "artnet"], "universe": 7, "mode": "single_rgb"},
    }
    assert "# Under the window." in node.file.read_text()
    with Console().showing([10, 100, 30], 7):
        await pi.wire().until([30, 50, 10] * 12)

    await field(page, "Take DMX").uncheck()
    await save(page)
    assert "dmx" not in desk(node)
    await button(page, "All strips").click()
    await button(page, f"Remove {MARKUP}").click()
    await expect(page.get_by_role("dialog")).to_contain_text(f"Remove {MARKUP}?")
    await expect(page.locator("body > :not(header) img")).to_have_count(0)
    await button(page, "Remove").click()
    await expect(page.get_by_text("This node has no strip yet")).to_be_visible()
    assert not node.api()["strips"]


async def test_an_error_stands_beside_its_field_on_any_tab(edit):
    node, page = await edit(DESK + LEFT + "[strip.dmx]\n")
    before = node.file.read_text()
    left = page.get_by_role("group", name="Left")
    for where, control, text, wanted in [
        ("Strip", field(page, "LEDs"), "1,000", "Enter a whole number from 1 to 120000."),
        ("Strip", field(page, "LEDs"), "", "Enter a whole number"),
        ("Strip", field(page, "Colour order"), "RGG", "Colour order must be the letters"),
        ("Strip", field(page, "Current limit (mA)"), "5", "leaves nothing for light"),
        ("Layout", field(page, "Columns"), "13", "Columns 13 is more than the 12 LEDs"),
        ("Layout", field(page, "LEDs to leave dark"), "a-b", "must be LEDs counted from 0"),
        ("Segments", left.get_by_label("Length"), "13", "The segment 'Left' ends at pixel 12"),
        ("Segments", left.get_by_label("Name"), "", "Fill this in."),
        ("DMX", field(page, "First universe"), "0", "does not exist in sACN"),
    ]:
        await tab(page, where)
        good = await control.input_value()
        await control.fill(text)
        await tab(page, "Layout" if where == "Strip" else "Strip")
        await button(page, "Save").click()
        await expect(control).to_be_focused()
        await expect(control.locator("..").get_by_role("alert")).to_contain_text(wanted)
        await control.fill(good)
        await expect(page.get_by_role("alert")).to_have_count(0)
    assert node.file.read_text() == before


async def test_a_change_made_elsewhere_is_joined_with_what_was_typed(edit):
    node, page = await edit(DESK + LEFT)
    await field(page, "Current limit (mA)").fill("900")
    await tab(page, "Segments")
    await page.get_by_role("group", name="Left").get_by_label("Length").fill("3")
    other = '[[strip.segment]]\nname = "End"\nstart = 11\npixels = 1\n'
    assert node.reload(node.file.read_text().replace("= 12", "= 20") + "reverse = true\n" + other)

    await button(page, "Save").click()
    await expect(page.get_by_role("alert")).to_contain_text("changed elsewhere")
    await expect(field(page, "LEDs")).to_have_value("20")
    await save(page)
    assert (desk(node)["pixels"], desk(node)["max_current_ma"]) == (20, 900)
    assert desk(node)["segment"] == [
        {"id": "left", "name": "Left", "start": 0, "pixels": 3, "reverse": True},
        {"id": "end", "name": "End", "start": 11, "pixels": 1},
    ]

    assert node.reload(node.file.read_text().partition("[[strip]]")[0])
    await button(page, "Save").click()
    await expect(page.get_by_role("alert")).to_contain_text("removed elsewhere")
    await save(page)
    assert (desk(node)["id"], desk(node)["max_current_ma"]) == ("desk", 900)


async def test_a_revision_that_goes_stale_during_a_save_costs_nothing(edit):
    node, page = await edit()

    async def get_in_first(route):
        if route.request.method == "PUT" and "Shelf" not in node.file.read_text():
            shelf = '[[strip]]\nname = "Shelf"\noutput = "virtual"\npixels = 1\n'
            node.file.write_text(node.file.read_text() + shelf)
        await route.continue_()

    await page.route("**/api/config", get_in_first)
    await field(page, "LEDs").fill("5")
    await save(page)
    assert [strip["pixels"] for strip in node.api("config")["strip"]] == [5, 1]


async def test_what_was_typed_outlasts_a_lost_node_and_a_closed_form(edit):
    node, page = await edit()
    await field(page, "LEDs").fill("5")
    node.stop()
    await button(page, "Save").click()
    await expect(page.get_by_role("alert")).to_contain_text("does not answer")
    node.start()
    await button(page, "Settings").click()
    await button(page, "Settings").click()
    await button(page, "All strips").click()
    await button(page, "Cancel").click()
    await save(page)
    assert desk(node)["pixels"] == 5


async def test_runs_are_dragged_out_renamed_and_removed(edit, pi):
    node, page = await edit(DESK + LEFT, device=PHONE)
    view = page.locator("#setup sk6812-pixels")
    await tab(page, "Segments")
    await drag_across(view, (12, 1), (9, 0), (3, 0))
    await page.keyboard.type("Middle")
    await page.keyboard.press("Enter")
    await expect(page.get_by_role("alert")).to_contain_text("overlap at pixel 3")
    await button(page, "Drag again").last.click()
    await drag_across(view, (12, 1), (6, 0), (8, 0))
    await field(page, "Name").nth(1).fill("Start")
    await save(page)
    assert [(one["id"], one["name"]) for one in desk(node)["segment"]] == [
        ("left", "Start"),
        ("middle", "Middle"),
    ]
    node.api("strips/desk", type="set", light="middle", rgb=RED, brightness=255)
    await pi.wire().until(grb(*[DARK] * 6, *[RED] * 3, *[DARK] * 3))
    assert await page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    await page.get_by_role("group", name="Start").get_by_role("button", name="Remove").click()
    await save(page)
    assert [one["id"] for one in desk(node)["segment"]] == ["middle"]


async def test_a_matrix_takes_rectangles_and_runs(edit):
    node, page = await edit(DESK + MATRIX)
    view = page.locator("#setup sk6812-pixels")
    await tab(page, "Segments")
    await drag_across(view, (4, 3), (3, 1), (2, 0))
    await button(page, "Runs of pixels").click()
    await drag_across(view, (4, 3), (1, 2), (3, 2))
    await save(page)
    assert desk(node)["segment"] == [
        {"id": "segment-1", "name": "Segment 1", "x": 2, "y": 0, "width": 2, "height": 2},
        {"id": "segment-2", "name": "Segment 2", "start": 9, "pixels": 3},
    ]


async def test_a_keyboard_alone_makes_a_segment(edit):
    node, page = await edit()
    for key in ("Tab", "Tab", "ArrowRight", "ArrowRight", "Tab", "Enter"):
        await page.keyboard.press(key)
    for text in ("Lamp", "2", "5"):
        await page.keyboard.type(text)
        await page.keyboard.press("Enter" if text == "5" else "Tab")
    await expect(page.get_by_text("Saved", exact=True)).to_be_visible()
    await expect(button(page, "Save")).to_be_focused()
    assert desk(node)["segment"] == [{"id": "lamp", "name": "Lamp", "start": 2, "pixels": 5}]


async def test_a_map_is_uploaded_in_place_of_the_matrix(edit):
    node, page = await edit(DESK + MATRIX)
    await tab(page, "Layout")

    async def upload(content):
        async with page.expect_file_chooser() as choosing:
            await button(page, "Choose a map file").click()
        file = {"name": MARKUP, "mimeType": "text/plain", "buffer": content}
        await (await choosing.value).set_files(file)

    await upload(b"hello")
    await expect(page.get_by_role("alert")).to_contain_text(MARKUP)
    await upload(json.dumps({"width": 2, "map": [2, -1, 0, 1]}).encode("utf-16"))
    await expect(field(page, "Columns")).to_be_hidden()
    await save(page)
    assert desk(node)["layout"] == {"map": {"width": 2, "height": 2, "places": [2, 3, 0]}}
    await button(page, "Test the saved layout").click()
    await expect(page.locator("#setup [inert]")).to_have_count(0)
    assert node.state()["pattern"] == "layout"
    await button(page, "Remove the map").click()
    await save(page)
    assert "layout" not in desk(node)


async def test_a_node_without_edit_shows_its_settings_and_the_cure(visit):
    node, page = await visit(DESK, web="[web]\n")
    await expect(page.get_by_text("can only be read")).to_contain_text("edit = true under [web]")
    await expect(button(page, "Add a strip")).to_be_disabled()
    await button(page, "View Desk").click()
    await expect(field(page, "LEDs")).to_be_disabled()
    await button(page, "All strips").click()
    await expect(button(page, "View Desk")).to_be_visible()
    assert node.reload("[web]\nedit = true\n" + DESK)
    await expect(button(page, "Edit Desk")).to_be_visible()


async def test_on_loopback_a_change_asks_for_the_token(edit):
    node, page = await edit(web="[web]\nedit = true\n")
    await field(page, "LEDs").fill("5")
    await button(page, "Save").click()
    token = page.get_by_role("dialog").get_by_label("Token")
    await token.fill("mistyped")
    await token.press("Enter")
    await expect(page.get_by_text("The node refuses that token.")).to_be_visible()
    await token.fill(f"{node.token} ")
    await token.press("Enter")
    await expect(page.get_by_text("Saved", exact=True)).to_be_visible()
    assert desk(node)["pixels"] == 5
