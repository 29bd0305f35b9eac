"""Steps through the controls that the card and the node's page share, for the tests of both."""

import re

from playwright.async_api import expect

from tests.rig.colors import BLUE, DARK, GREEN, RED, grb
from tests.rig.waiting import eventually_async

WIDTH, HEIGHT = 8, 5
WALL = f"""
[web]
listen = "127.0.0.1:6812"
[[strip]]
name = "Wall"
output = "spi"
pixels = {WIDTH * HEIGHT}
gamma = 1
dither = false
transition = 0
layout = {{width = {WIDTH}, serpentine = true}}
segment = [
    {{name = "Left", x = 0, y = 0, width = 4, height = 5}},
    {{name = "Right", x = 4, y = 0, width = 4, height = 5}},
]
"""
MARKUP = "<img src=x onerror=alert(1)>"


def button(root, name, group=None):
    within = root.get_by_role("toolbar", name=group) if group else root
    return within.get_by_role("button", name=name, exact=True).first


def slider(root, name):
    return root.get_by_role("slider", name=name)


async def spot(root, column, row, columns, rows):
    """Return where on the page an LED is, once the view's size has settled."""
    board = root.get_by_role("img", name=re.compile("pixels"))
    await board.hover(trial=True)
    box = await board.bounding_box()
    return (
        box["x"] + box["width"] * (column + 0.5) / columns,
        box["y"] + box["height"] * (row + 0.5) / rows,
    )


async def film_frame(tile):
    """Return what an effect's preview shows just now, once it shows something."""
    await tile.scroll_into_view_if_needed()
    read = "it => Array.from(it.getContext('2d').getImageData(0, 0, it.width, it.height).data)"
    canvas = tile.locator("canvas")
    await expect(canvas).to_have_attribute("width", re.compile("."))
    return await canvas.evaluate(read)


def on_wire(*rows):
    """Return the bytes of the wall's picture."""
    return b"".join(grb(*row[:: -1 if y % 2 else 1]) for y, row in enumerate(rows))


def halves(left, right):
    return on_wire(*[[left] * 4 + [right] * 4] * HEIGHT)


class Walk:
    """Uses every control under `root` by touch, on a node that runs WALL."""

    def __init__(self, root, node, wire):
        self.root, self.node, self.wire = root, node, wire

    async def all(self):
        for step in (self.colors, self.presets, self.effects, self.text, self.painting):
            await step()

    async def tap(self, name, group=None):
        await button(self.root, name, group).tap()

    async def tap_pixel(self, x, y):
        await self.root.page.touchscreen.tap(*await spot(self.root, x, y, WIDTH, HEIGHT))

    async def until(self, field, part, **values):
        def found():
            return self.node.state()[field][part]

        await eventually_async(lambda: values.items() <= found().items(), describe=found)

    async def until_pressed(self, name, pressed="true"):
        await expect(button(self.root, name)).to_have_attribute("aria-pressed", pressed)

    async def colors(self):
        await self.tap("Red", "Colours")
        await self.wire.until(halves(RED, RED))
        await self.tap_pixel(6, 3)
        await self.until_pressed("Right")
        await slider(self.root, "Temperature").fill("2700")
        await self.until("looks", "right", kelvin=2700)
        await slider(self.root, "Hue").fill("240")
        await self.wire.until(halves(RED, BLUE))
        await slider(self.root, "Brightness").fill("100")
        await self.wire.until(halves(RED, (0, 0, 100)))
        await slider(self.root, "Master").fill("0")
        await self.wire.until(halves(DARK, DARK))
        await slider(self.root, "Master").fill("100")
        await self.tap_pixel(6, 3)
        await self.until_pressed("Whole strip")
        await expect(slider(self.root, "Brightness")).to_have_value("255")

    async def presets(self):
        await self.tap("Preset")
        for name in (MARKUP, "Spare"):
            await self.root.get_by_label("Preset name").fill(name)
            await self.tap("Save")
            await self.until_pressed(name)
        await self.tap("Delete")
        await self.tap("Spare")
        await expect(button(self.root, "Spare")).to_be_hidden()
        assert self.node.state()["presets"] == [MARKUP]

    async def effects(self):
        await self.tap("Left")
        await self.tap("Effect")
        tile = button(self.root, "Plasma")
        first = await film_frame(tile)

        async def moved():
            return await film_frame(tile) != first

        await eventually_async(moved)
        await tile.tap()
        await slider(self.root, "Speed").fill("90")
        await slider(self.root, "Intensity").fill("20")
        await self.tap("Palette")
        await self.tap("Ocean", "Palettes")
        await self.until("tunings", "left", speed=90, intensity=20, palette="ocean")
        await self.until("tunings", "right", speed=50, palette="auto")
        await self.until("looks", "left", effect="plasma")

        await self.tap("Custom")
        await self.tap("Remove the last colour")
        await expect(self.root.get_by_label("Colour 3")).to_be_hidden()
        for number in (1, 2):
            await self.root.get_by_label(f"Colour {number}", exact=True).fill("#00ff00")
        await self.until("tunings", "left", palette="custom", colors=[list(GREEN)] * 2)
        await self.wire.until(lambda data: any(data[0:12:3]) and not any(data[1:12:3]))

    async def text(self):
        await self.tap("Text")
        await self.root.get_by_label("Text to show").fill("H")
        await self.tap("Show")
        await self.until("looks", "left", effect="text")
        assert self.node.state()["texts"] == {"left": "H"}

        await self.tap("Preset")
        await self.until_pressed(MARKUP, "false")
        await self.tap(MARKUP)
        await self.wire.until(halves(RED, (0, 0, 100)))

    async def painting(self):
        await self.tap("Paint")
        await slider(self.root, "Brightness").fill("254")
        await slider(self.root, "Brightness").fill("255")
        await self.tap("Clear")
        await self.wire.until(halves(DARK, DARK))
        await self.tap("Green", "Colours")
        await self.tap_pixel(0, 1)
        dark = [DARK] * WIDTH
        await self.wire.until(on_wire(dark, [GREEN, *dark[1:]], dark, dark, dark))
