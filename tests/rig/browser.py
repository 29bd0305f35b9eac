"""A headless Chromium, the system's own, driven through Playwright."""

import shutil
from contextlib import asynccontextmanager

from playwright.async_api import async_playwright, expect

DEADLINE_MS = 60_000
DESKTOP = {"viewport": {"width": 1280, "height": 900}}
PHONE = {
    "viewport": {"width": 360, "height": 740},
    "device_scale_factor": 3,
    "is_mobile": True,
    "has_touch": True,
}
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@asynccontextmanager
async def chromium():
    """Yield a running browser."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "Chromium is not on PATH. Install the chromium package."
    expect.set_options(timeout=DEADLINE_MS)
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=path, args=FLAGS)
        try:
            yield browser
        finally:
            await browser.close()


@asynccontextmanager
async def open_page(browser, device=DESKTOP, scripts="", **options):
    """Yield a page in a fresh profile, and fail if a script whose URL has `scripts` throws."""
    context = await browser.new_context(locale="en-GB", service_workers="block", **device | options)
    context.set_default_timeout(DEADLINE_MS)
    errors = []
    try:
        page = await context.new_page()
        page.on("pageerror", errors.append)
        yield page
    finally:
        await context.close()
    thrown = [error.stack or error.message for error in errors]
    assert not [text for text in thrown if scripts in text], thrown


async def shown_pixels(view):
    """Return the colours that a <sk6812-pixels> holds, as a list of RGB tuples."""
    data = await view.evaluate("view => Array.from(view.pixels ?? [])")
    return list(zip(data[0::3], data[1::3], data[2::3], strict=True))
