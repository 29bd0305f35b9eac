"""Moving a node's settings and presets to another, from the page."""

import pytest
from playwright.async_api import expect

from tests.rig.colors import BLUE, DARK, grb

OLD = """
[[strip]]
name = "Küche"
output = "virtual"
pixels = 3
transition = 0
[strip.layout]
map = {places = [2, 1, 0]}
[[strip.segment]]
name = "Sink"
start = 0
pixels = 1
"""


async def restore(page, content):
    async with page.expect_file_chooser() as choosing:
        await page.get_by_role("button", name="Restore a backup").click()
    await (await choosing.value).set_files({"name": "a.json", "mimeType": "", "buffer": content})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
async def test_a_backup_moves_to_a_node_with_other_pins(visit, pi, encoding):
    old, page = await visit(OLD, port=6813)
    old.api("strips/k%C3%BCche", type="set", light="sink", rgb=BLUE, brightness=255)
    old.api("strips/k%C3%BCche", type="save_preset", name="Night")
    async with page.expect_download() as download:
        await page.get_by_role("button", name="Download a backup").click()
    text = (await (await download.value).path()).read_text()
    assert old.token not in text

    new, page = await visit()
    await restore(page, text.encode(encoding))
    await expect(page.get_by_role("heading", name="Küche")).to_be_visible()
    await page.get_by_label("Output", exact=True).select_option("spi")
    await page.get_by_role("button", name="Restore", exact=True).click()
    await expect(page.get_by_text("Restored 1 strip.")).to_be_visible()
    assert new.api("config")["strip"] == [old.api("config")["strip"][0] | {"output": "spi"}]
    new.api("strips/k%C3%BCche", type="preset", name="Night")
    await pi.wire().until(grb(DARK, DARK, BLUE))


async def test_a_file_that_is_no_backup_changes_nothing(visit):
    node, page = await visit(OLD)
    before = node.file.read_text()
    for content, wanted in [
        (b"", "is damaged"),
        (b'{"map": [0, 1]}', "is not a backup"),
        ('{"backup": 1, "strip": [{"name": "Küche"}]}'.encode("cp1252"), "UTF-8"),
        (b'{"backup": 1, "strip": [null]}', "is not a backup"),
    ]:
        await restore(page, content)
        await expect(page.get_by_role("alert")).to_contain_text(wanted)
    await restore(page, b'{"backup": 1, "strip": [{"pixels": 0, "output": 5}], "presets": {}}')
    await expect(page.get_by_text("This replaces what the node has now: Küche.")).to_be_visible()
    await page.get_by_role("button", name="Restore", exact=True).click()
    await expect(page.get_by_role("alert")).to_contain_text("pixels must be")
    assert node.file.read_text() == before
