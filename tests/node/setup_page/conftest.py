"""A browser on a real node, for the tests of the page's settings."""

from contextlib import AsyncExitStack

import pytest

from tests.rig.browser import DESKTOP, chromium, open_page
from tests.rig.node import Node

WEB = '[web]\nlisten = "0.0.0.0:{port}"\nedit = true\n'


@pytest.fixture
async def visit(pi, tmp_path):
    """Return a function that starts a node with these strips, and opens its settings."""
    async with AsyncExitStack() as cleanup:
        browser = await cleanup.enter_async_context(chromium())

        async def start(strips="", *, device=DESKTOP, web=WEB, port=6812):
            text = web.format(port=port) + strips
            node = cleanup.enter_context(Node(tmp_path / str(port), text, port=port))
            page = await cleanup.enter_async_context(open_page(browser, device))
            await page.goto(f"http://127.0.0.1:{port}")
            if "listen" in web:
                await page.get_by_label("Token").fill(node.token)
                await page.keyboard.press("Enter")
            if strips:
                await page.get_by_role("button", name="Settings", exact=True).click()
            return node, page

        yield start
