"""The pixel view alone, at every size and in every shape."""

import random

import pytest

from tests.rig.browser import chromium, open_page
from tests.rig.controls import spot
from tests.rig.hass_config import INTEGRATION

SHOW = """async ({count, lit = 0, width, ...properties}) => {
    await import("./pixel-view.js");
    const view = document.createElement("sk6812-pixels");
    document.body.replaceChildren(view);
    view.style.width = `${width}px`;
    const pixels = new Uint8Array(3 * count).fill(255, 3 * lit, 3 * lit + 3);
    Object.assign(view, {pixels, ...properties});
    window.fired = [];
    for (const type of ["paint", "select", "tap"]) {
        view.addEventListener(type, (event) => fired.push([type, event.detail]));
    }
    await new Promise(requestAnimationFrame);
}"""
# Returns where on the page the canvas has its one lit pixel.
FIND_LIT = """(view) => {
    const canvas = view.shadowRoot.querySelector("canvas:last-child");
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const lit = [];
    for (let dot = 0; 4 * dot < data.length; dot++) if (data[4 * dot + 3]) lit.push(dot);
    const mean = (place) => lit.reduce((sum, dot) => sum + place(dot) + 0.5, 0) / lit.length;
    const box = canvas.getBoundingClientRect();
    return {
        x: box.left + (box.width * mean((dot) => dot % canvas.width)) / canvas.width,
        y: box.top + (box.height * mean((dot) => Math.floor(dot / canvas.width))) / canvas.height,
        width: canvas.parentElement.offsetWidth,
    };
}"""
# . . 0 . .
# . 1 . 2 .
# 3 . 4 . 5
TREE = {"width": 5, "height": 3, "cells": [2, 6, 8, 10, 12, 14]}


@pytest.fixture
async def page():
    def from_disk(route):
        name = route.request.url.rpartition("/")[2]
        if not name:
            return route.fulfill(content_type="text/html", body="<!doctype html>")
        return route.fulfill(path=INTEGRATION / "core/www" / name)

    async with chromium() as browser, open_page(browser) as opened:
        await opened.route("**", from_disk)
        await opened.goto("http://localhost/")
        yield opened


def cases():
    rng = random.Random(6812)
    for count in (1, 2, 13, 60, 61, 144, 300, 1024, 5000):
        width = rng.randint(16, 64)
        height = 2 + 2 * count // width
        cells = rng.sample(range(width * height), count)
        shape = {"width": width, "height": height, "cells": cells}
        sparse = {"width": 300, "height": 200, "cells": rng.sample(range(0, 60_000, 7), count)}
        forms = [{}, {"columns": width}, {"shape": shape}]
        # A click lands on a whole CSS pixel, which on a crowded map may be a neighbour's.
        for form in [*forms, {"shape": sparse}] if count < 100 else forms:
            for lit in (count - 1, rng.randrange(count)):
                layout = {"width": rng.randint(150, 1200), "zigzag": rng.random() < 0.5}
                yield {"count": count, "lit": lit, "paintable": True, **form, **layout}


async def test_a_click_paints_the_pixel_that_is_drawn_there(page):
    for case in cases():
        await page.evaluate(SHOW, case)
        drawn = await page.locator("sk6812-pixels").evaluate(FIND_LIT)
        assert drawn["width"] <= case["width"], case
        await page.mouse.click(drawn["x"], drawn["y"])
        assert await page.evaluate("fired") == [["paint", {"indices": [case["lit"]]}]], case


async def test_a_map_has_its_gaps_until_columns_replace_it(page):
    await page.evaluate(SHOW, {"count": 6, "width": 400, "shape": TREE})
    for cell in range(15):
        await page.mouse.click(*await spot(page, cell % 5, cell // 5, 5, 3))
    assert await page.evaluate("fired") == [["tap", {"index": index}] for index in range(6)]

    await page.evaluate(SHOW, {"count": 6, "width": 400, "shape": TREE, "columns": 2})
    await page.mouse.click(*await spot(page, 0, 2, 2, 3))
    assert await page.evaluate("fired") == [["tap", {"index": 4}]]


@pytest.mark.parametrize(
    "shape", [None, {"width": 5000, "height": 24}, {"width": 24, "height": 5000}]
)
async def test_the_largest_strip_fits_a_phone_and_keeps_its_colour(page, shape):
    await page.evaluate(SHOW, {"count": 120_000, "width": 300, "shape": shape})
    box = await page.get_by_role("img").bounding_box()
    assert 40 <= box["width"] <= 300
    assert 40 <= box["height"] <= 840
    first_dot = """async (view) => {
        view.pixels = view.pixels.map((level, at) => (at === 2 ? 255 : 0));
        await new Promise(requestAnimationFrame);
        const canvas = view.shadowRoot.querySelector("canvas:last-child");
        return Array.from(canvas.getContext("2d").getImageData(0, 0, 1, 1).data.slice(0, 3));
    }"""
    assert await page.locator("sk6812-pixels").evaluate(first_dot) == [0, 0, 255]


@pytest.mark.parametrize(
    ("selecting", "region", "boxes"),
    [
        ("rectangle", {"x": 1, "y": 0, "width": 3, "height": 3}, 1),
        ("run", {"start": 1, "pixels": 13}, 3),
    ],
)
async def test_a_drag_selects_a_region(page, selecting, region, boxes):
    shape = {"width": 5, "height": 4}
    await page.evaluate(SHOW, {"count": 20, "width": 400, "shape": shape, "selecting": selecting})
    await page.mouse.move(*await spot(page, 3, 2, 5, 4))
    await page.mouse.down()
    await page.mouse.move(*await spot(page, 1, 0, 5, 4))
    assert await page.locator(".mark").count() == boxes
    await page.mouse.up()
    assert await page.evaluate("fired") == [["select", region]]
