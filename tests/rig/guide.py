"""A person at the node's guide, who answers by looking at a strip on the emulated Pi's pins."""

import re
from dataclasses import dataclass, field

from playwright.async_api import expect

from .browser import shown_pixels
from .decoder import WINDOWS, decode
from .waiting import eventually_async

NAMES = {"R": "Red", "G": "Green", "B": "Blue", "W": "White"}
SCREEN = {(1, 0, 0): "R", (0, 1, 0): "G", (0, 0, 1): "B", (1, 1, 1): "W"}


@dataclass
class RealStrip:
    """The strip as it was made and mounted. The node is told none of this."""

    lanes: dict[str, int]  # The LEDs on each output.
    chip: str = "sk6812"
    order: str = "GRB"
    places: list | None = None  # The x and y of each LED, or None for one that is hidden.
    counted: dict[str, str] = field(default_factory=dict)  # What a person types of its size.

    def __post_init__(self):
        self.places = self.places or [(x, 0) for x in range(sum(self.lanes.values()))]

    @property
    def size(self):
        """Its columns and rows."""
        return [max(side) + 1 for side in zip(*filter(None, self.places), strict=True)]


class Person:
    """Answers the guide on a page. `most_levels` is the brightest frame seen, as a sum of bytes."""

    def __init__(self, page, pi, strip, *, amps="4", name="Shelf"):
        self.page, self.strip, self._given = page, strip, (amps, name)
        self._wires = {output: pi.wire(output, strip.chip) for output in strip.lanes}
        self._seen = None
        self.most_levels = 0

    async def title(self):
        """Wait for a question that can be answered, and return it."""
        return await self.page.locator(".question:not([inert]) h2").inner_text()

    async def press(self, name):
        """Answer, and wait for the question to go."""
        question = await self.page.locator(".question").element_handle()
        await self.page.get_by_role("button", name=name, exact=True).click()
        await question.wait_for_element_state("hidden")

    async def answer_until(self, last=None):
        """Answer each question, up to the one whose title starts with `last`, or to the end."""
        while not (last and (await self.title()).startswith(last)):
            answer = await self.answer(await self.title())
            await self.press(answer)
            if answer == "Finish":
                await expect(self.page.get_by_role("heading", name="is ready")).to_be_visible()
                return

    async def answer(self, title):
        """Look and type as a question asks; return the button to press."""
        for start, method in {
            "Where is the strip": self._output,
            "Which voltage": self._voltage,
            "What does the strip show": self._color,
            "Which colour": self._color,
            "How many": self._count,
            "Is it": self._ends,
            "How are the LEDs": self._shape,
            "At which end": self._end,
            "How wide": self._size,
            "In which corner": self._corner,
            "Where is the red": self._direction,
            "Where is the blue": self._turn,
            "Do the LEDs look": self._compare,
            "How strong": self._supply,
        }.items():
            if title.startswith(start):
                return await method(title)
        raise AssertionError(await self.page.locator(".question").inner_text())

    async def look(self, title=""):
        """Wait for a new picture, and return the letters that are lit in each LED."""
        pin = re.search(r"GPIO (\d+)", title)
        lanes = [lane for lane in self._wires if not pin or lane.endswith(f":{pin[1]}")]

        def changed():
            frames = [self._newest(lane) for lane in lanes]
            return frames if frames != self._seen and any(map(any, frames)) else None

        self._seen = await eventually_async(changed, 60)
        order, size, leds = self.strip.order, len(self.strip.order), []
        self.most_levels = max(self.most_levels, sum(map(sum, self._seen)))
        for lane, data in zip(lanes, self._seen, strict=True):
            for at in range(0, size * self.strip.lanes[lane], size):
                levels = zip(order, data[at : at + size], strict=False)
                leds.append("".join(sorted(letter for letter, level in levels if level)))
        return ["W" if letters == "BGR" else letters for letters in leds]

    def _newest(self, lane):
        wire = self._wires[lane]
        if not (transfers := wire.transfers()):
            return b""
        burst = decode(wire.levels(transfers[-1]), transfers[-1].hz)
        if burst and any(burst.data) and lane.startswith(("spi", "pio")):
            assert not burst.faults(WINDOWS[self.strip.chip])
        return burst.data if burst else b""

    async def _where(self, *letters):
        leds = await self.look()
        return [self.strip.places[leds.index(letter)] for letter in letters]

    async def _output(self, _):
        kind = next(iter(self.strip.lanes)).partition(":")[0]
        pins = ",".join(lane.partition(":")[2] for lane in self.strip.lanes)
        await self.page.get_by_label("Output", exact=True).select_option(label="Other pins…")
        await self.page.get_by_label("Other output").fill(f"{kind}:{pins}".rstrip(":"))
        return "Next"

    async def _voltage(self, _):
        if self.strip.chip.endswith("mini-e"):  # Loose chips come in a bag with their name on it.
            await self.page.get_by_label("Or choose its chip").select_option(self.strip.chip)
            return "Next"
        return "12 V" if self.strip.chip == "sk6812b" else "5 V"

    async def _color(self, _):
        colors = set(await self.look()) - {""}
        return NAMES[colors.pop()] if len(colors) == 1 else "Several colours"

    async def _count(self, title):
        return str(sum(map(bool, await self.look(title))))

    async def _ends(self, title):
        leds = await self.look(title)
        return "Yes" if (leds[0], leds[-1]) == ("G", "R") else "No, count again"

    async def _shape(self, _):
        return "In a matrix" if self.strip.size[1] > 1 else "In a line"

    async def _end(self, _):
        [(x, _)] = await self._where("G")
        return "Right" if x else "Left"

    async def _size(self, _):
        for label, text in ({"Columns": str(self.strip.size[0])} | self.strip.counted).items():
            await self.page.locator(".question").get_by_label(label).fill(text)
        return "Next"

    async def _corner(self, _):
        [(x, y)] = await self._where("G")
        return f"{'Bottom' if y else 'Top'} {'right' if x else 'left'}"

    async def _direction(self, _):
        green, red = await self._where("G", "R")
        return "In the same row" if green[1] == red[1] else "In the same column"

    async def _turn(self, _):
        (x, y), (to_x, to_y) = await self._where("G", "B")
        return "Next to the green one" if abs(x - to_x) + abs(y - to_y) == 1 else "At the far end"

    async def _compare(self, _):
        leds = zip(self.strip.places, await self.look(), strict=True)
        real = [led for _, led in sorted((place[::-1], led) for place, led in leds if place)]

        async def drawn():
            pixels = await shown_pixels(self.page.locator("#setup sk6812-pixels"))
            letters = [SCREEN.get(tuple(map(bool, pixel)), "") for pixel in pixels]
            return letters if any(letters) else None

        return "Yes" if await eventually_async(drawn) == real else "No, try again"

    async def _supply(self, _):
        for label, text in zip(("The supply's current", "Name"), self._given, strict=True):
            await self.page.locator(".question").get_by_label(label).fill(text)
        return "Finish"


async def drag_across(view, grid, first, last):
    """Drag from one cell of a <sk6812-pixels> to another; `grid` is its columns and rows."""
    board = view.locator("#board.touched")
    await board.hover()
    box, mouse = await board.bounding_box(), view.page.mouse
    for (x, y), action in ((first, mouse.down), (last, mouse.up)):
        across, down = (x + 0.5) / grid[0], (y + 0.5) / grid[1]
        await mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"])
        await action()
