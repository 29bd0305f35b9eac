"""Adding and changing a local strip and its segments."""

import asyncio
import errno

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from custom_components.sk6812.core import output
from custom_components.sk6812.core.errors import OutputError
from custom_components.sk6812.flows import forms
from custom_components.sk6812.flows import strip as flow_strip
from tests.integration.common import (
    HALVES,
    SACN,
    add_local,
    answer,
    open_form,
    open_reconfigure,
    shown,
    state,
    turn_on,
)
from tests.rig.colors import BLUE, DARK, GREEN, RED, grb
from tests.rig.packets import Console


async def submit(hass, form, **changes):
    """Submit a form as it is shown, with these changes."""
    values = shown(form["data_schema"])
    for key, change in changes.items():
        values[key] = values[key] | change if isinstance(change, dict) else change
    return await answer(hass, form, **values)


async def submit_segment(hass, entry, subentry=None, **values):
    context = {"source": "reconfigure", "subentry_id": subentry} if subentry else {"source": "user"}
    flows = hass.config_entries.subentries
    form = await flows.async_init((entry.entry_id, "segment"), context=context)
    result = await flows.async_configure(form["flow_id"], shown(form["data_schema"]) | values)
    await hass.async_block_till_done()
    return result


def reason(form):
    return form["description_placeholders"]["reason"]


async def test_a_strip_from_the_form_lights_and_takes_dmx(hass, on_pi):
    form = await open_form(hass, "strip")
    assert shown(form["data_schema"])["output"] == "spi"
    result = await submit(
        hass,
        form,
        name="Desk",
        pixels=2,
        color={"order": "bgr", "gamma": 1, "balance": ["1", "1", "0.2", ""]},
        dmx={"protocols": ["sacn"], "universe": 7, "address": 4, "reverse": True},
    )
    assert (result["type"], result["title"]) == (FlowResultType.CREATE_ENTRY, "Desk")

    wire = on_pi.wire()
    await turn_on(hass, rgb_color=(1, 2, 250))
    await wire.until([50, 2, 1] * 2)
    with Console().showing(bytes(DARK + RED + BLUE), 7):
        await wire.until([51, 0, 0, 0, 0, 255])


@pytest.mark.parametrize("devices", [(), ("10.0",)])
async def test_virtual_is_the_default_without_spi_on_the_header(hass, on_pi, devices):
    on_pi.boot("pi5", spi=devices)
    for name in ("One", "Two"):
        form = await open_form(hass, "strip")
        assert "10.0" not in str(form["data_schema"].schema["output"].config)
        result = await submit(hass, form, name=name)
        assert result["data"]["output"] == "virtual"
    await turn_on(hass, "light.two")
    assert (state(hass, "light.one"), state(hass, "light.two")) == ("off", "on")
    assert state(hass, "switch.one_allow_live") is None


@pytest.mark.parametrize(
    ("boot", "typed", "errors", "words"),
    [
        ({}, {"output": "pwm:17"}, {"output": "invalid"}, ["pwm:18"]),
        ({}, {"behavior": {"dma_channel": 5}}, {"base": "invalid"}, ["not 5.", "SD card"]),
        ({}, {"color": {"order": "RGG"}}, {"base": "invalid"}, ["each once"]),
        ({}, {"dmx": SACN | {"universe": 63999}, "pixels": 200}, {"base": "invalid"}, ["64000"]),
        ({}, {"output": "pwm:18"}, {"base": "no_library"}, ["rpi-ws281x"]),
        ({"model": "pi5"}, {"output": "pwm:18"}, {"base": "unsupported_board"}, ["GPIO 10"]),
        ({"bufsiz": 4096}, {"pixels": 400}, {"base": "buffer_too_small"}, ["cmdline.txt"]),
        (
            {"spi": (), "system": "haos", "bufsiz": 4096},
            {"output": "spi", "pixels": 400},
            {"base": "no_spi"},
            ["hassos-boot", "dtparam=spi=on", "spidev.bufsiz=65536"],
        ),
    ],
)
async def test_a_refusal_explains_and_keeps_what_was_typed(hass, on_pi, boot, typed, errors, words):
    on_pi.boot(**boot)
    form = await submit(hass, await open_form(hass, "strip"), name="Mine", **typed)
    assert form["errors"] == errors
    assert all(word in reason(form) for word in words), reason(form)
    for name in forms.SECTIONS.keys() | {"dmx"}:
        assert form["data_schema"].schema[name].options["collapsed"] == (name not in typed)
    kept = shown(form["data_schema"])
    assert kept["name"] == "Mine"
    for key, value in typed.items():
        assert value.items() <= kept[key].items() if isinstance(value, dict) else kept[key] == value

    cure = {"behavior": {"dma_channel": 10}, "color": {"order": ""}, "dmx": {"protocols": []}}
    result = await submit(hass, form, output="virtual", **cure)
    assert result["type"] is FlowResultType.CREATE_ENTRY


async def test_an_output_that_may_not_be_opened(hass, on_pi):
    on_pi.deny("/dev/spidev0.0", errno.EACCES)
    form = await submit(hass, await open_form(hass, "strip"))
    assert form["errors"] == {"base": "no_permission"}


async def test_one_bus_takes_one_entry_even_while_that_is_unloaded(hass, on_pi):
    entry = await add_local(hass)
    await hass.config_entries.async_unload(entry.entry_id)
    form = await submit(hass, await open_form(hass, "strip"), output="spi:/dev/spidev0.1")
    assert form["errors"] == {"base": "in_use"}
    assert "in use by Desk" in reason(form)
    result = await submit(hass, form, output="spi:/dev/spidev1.0")
    assert result["result"].state is ConfigEntryState.LOADED


async def test_reconfigure_keeps_the_light_and_can_clear_a_setting(hass, on_pi):
    entry = await add_local(hass, max_current_ma=42, order="RGB", dmx=SACN)
    wire = on_pi.wire()
    await turn_on(hass, rgb_color=RED)
    await wire.until(lambda data: 120 < data[0] < 130)

    form = await open_reconfigure(hass, entry)
    values = shown(form["data_schema"])
    assert values["power"] == {"max_current_ma": 42}
    del values["power"]["max_current_ma"], values["color"]["order"]
    values["dmx"]["protocols"] = []
    result = await answer(hass, form, **values | {"name": "Study", "pixels": 8})

    assert (result["reason"], entry.title) == ("reconfigure_successful", "Study")
    await wire.until(grb(RED) * 8)
    assert state(hass) == "on"
    assert er.async_get(hass).async_get("switch.desk_allow_live") is None


async def test_reconfigure_leaves_alone_the_sections_that_it_is_not_given(hass, on_pi):
    entry = await add_local(hass, max_current_ma=42, dmx=SACN)
    await answer(hass, await open_reconfigure(hass, entry), pixels=7)
    assert (entry.data["pixels"], entry.data["max_current_ma"]) == (7, 42)
    assert entry.data["dmx"]["protocols"] == ["sacn"]


async def test_reconfigure_refuses_what_would_stop_the_strip(hass, on_pi):
    on_pi.boot(bufsiz=4096)
    entry = await add_local(hass, segment=HALVES)
    form = await submit(hass, await open_reconfigure(hass, entry), pixels=5)
    assert (form["errors"], "'Right'" in reason(form)) == ({"pixels": "invalid"}, True)
    form = await submit(hass, form, pixels=1000)
    assert form["errors"] == {"base": "buffer_too_small"}
    assert (entry.data["pixels"], entry.state) == (6, ConfigEntryState.LOADED)


async def test_reconfigure_is_not_refused_the_strips_own_dma_channel(hass, on_pi, monkeypatch):
    class OneChannel(output.VirtualOutput):
        """Stands in for rpi-ws281x, which Home Assistant's environment lacks."""

        taken = False

        def __init__(self, config):
            if OneChannel.taken:
                raise OutputError("in_use", "DMA channel 10 is in use.")
            OneChannel.taken = True
            super().__init__(config)

        def close(self):
            OneChannel.taken = False

    monkeypatch.setattr(output, "DmaOutput", OneChannel)
    monkeypatch.setattr(flow_strip, "require", lambda _: None)
    entry = await add_local(hass, output="pwm:18")
    await submit(hass, await open_reconfigure(hass, entry), output="pcm:21")
    assert (entry.data["output"], entry.state) == ("pcm:21", ConfigEntryState.LOADED)


async def test_reconfigure_mends_an_entry_that_does_not_load(hass, on_pi):
    entry = await add_local(hass, output="spi:/dev/spidev4.0")
    form = await submit(hass, await open_reconfigure(hass, entry))
    assert form["errors"] == {"base": "no_spi"}
    await submit(hass, form, output="spi")
    assert entry.state is ConfigEntryState.LOADED


async def test_segments_are_added_moved_and_removed(hass, on_pi):
    entry, wire = await add_local(hass), on_pi.wire()
    await submit_segment(hass, entry, name="Left", pixels=2)
    await submit_segment(hass, entry, name="Right")  # It is offered the remaining pixels.
    left, right = entry.subentries
    await turn_on(hass, "light.desk_left", rgb_color=RED)
    await turn_on(hass, "light.desk_right", rgb_color=BLUE)
    await wire.until(grb(RED) * 2 + grb(BLUE) * 4)

    await submit_segment(hass, entry, right, start=2, pixels=1)
    await wire.until(grb(RED, RED, BLUE, RED, RED, RED))  # Freed pixels take the strip's colour.
    await turn_on(hass, "light.desk_left", rgb_color=GREEN)
    await submit_segment(hass, entry, left, name="Far", start=4)
    await wire.until(grb(RED, RED, BLUE, RED, GREEN, GREEN))
    light = er.async_get(hass).async_get("light.desk_left")
    device = dr.async_get(hass).async_get(light.device_id)
    assert (light.config_subentry_id, device.name) == (left, "Desk Far")
    assert dr.async_get(hass).async_get(device.via_device_id).name == "Desk"

    hass.config_entries.async_remove_subentry(entry, left)
    await hass.async_block_till_done()
    assert state(hass, "light.desk_left") is None
    await wire.until(grb(RED, RED, BLUE, RED, RED, RED))


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"start": 2, "pixels": 2}, "start", "'Left' and 'New' overlap at pixel 2"),
        ({"start": 5, "pixels": 2}, "pixels", "the strip's last is 5"),
        ({"name": " "}, "name", "1 to 64 characters"),
    ],
)
async def test_a_segment_that_does_not_fit(hass, on_pi, typed, field, words):
    entry = await add_local(hass, segment=HALVES[:1])
    form = await submit_segment(hass, entry, **{"name": "New"} | typed)
    assert form["errors"] == {field: "invalid"}
    assert words in reason(form)
    assert typed.items() <= shown(form["data_schema"]).items()
    assert len(entry.subentries) == 1


async def test_segments_come_and_go_faster_than_reloads(hass, on_pi):
    entry = await add_local(hass)
    await turn_on(hass, rgb_color=RED)
    await asyncio.gather(
        *(submit_segment(hass, entry, name=f"P{at}", start=at, pixels=1) for at in range(6))
    )
    assert [state(hass, f"light.desk_p{at}") for at in range(6)] == ["on"] * 6
    for key in list(entry.subentries):
        hass.config_entries.async_remove_subentry(entry, key)
        await asyncio.sleep(0.003)
    await hass.async_block_till_done()
    assert hass.states.async_entity_ids("light") == ["light.desk"]
    assert state(hass) == "on"
    await on_pi.wire().until(grb(RED) * 6)
