"""The pixel view alone, at every size."""

import random

from tests.rig.browser import chromium, open_page
from tests.rig.hass_config import INTEGRATION

# Lights one pixel, and returns where on the page the canvas has it.
LIGHT_ONE = """async ({count, index, width, columns, zigzag}) => {
    await customElements.whenDefined("sk6812-pixels");
    const view = document.createElement("sk6812-pixels");
    document.body.replaceChildren(view);
    view.style.width = `${width}px`;
    const pixels = new Uint8Array(3 * count).fill(255, 3 * index, 3 * index + 3);
    Object.assign(view, {pixels, columns, zigzag, paintable: true});
    window.painted = [];
    view.addEventListener("paint", (event) => painted.push(...event.detail.indices));
    await new Promise(requestAnimationFrame);

    const canvas = view.shadowRoot.querySelector("canvas:last-child");
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const lit = [];
    for (let dot = 0; 4 * dot < data.length; dot++) if (data[4 * dot + 3]) lit.push(dot);
    const mean = (place) => lit.reduce((sum, dot) => sum + place(dot) + 0.5, 0) / lit.length;
    const box = canvas.getBoundingClientRect();
    return {
        x: box.left + (box.width * mean((dot) => dot % canvas.width)) / canvas.width,
        y: box.top + (box.height * mean((dot) => Math.floor(dot / canvas.width))) / canvas.height,
        width: box.width,
    };
}"""


def cases():
    rng = random.Random(6812)
    for count in (1, 2, 13, 60, 61, 144, 300, 1024, 5000):
        for columns in (0, rng.randint(16, 64)):
            for index in (count - 1, rng.randrange(count)):
                layout = {"width": rng.randint(150, 1200), "zigzag": rng.random() < 0.5}
                yield {"count": count, "columns": columns, "index": index, **layout}


async def test_a_click_paints_the_pixel_that_is_drawn_there():
    async with chromium() as browser, open_page(browser) as page:
        await page.add_script_tag(path=INTEGRATION / "core/www/pixel-view.js", type="module")
        for case in cases():
            drawn = await page.evaluate(LIGHT_ONE, case)
            assert drawn["width"] <= case["width"], case
            await page.mouse.click(drawn["x"], drawn["y"])
            assert await page.evaluate("painted") == [case["index"]], case
