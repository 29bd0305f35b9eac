"""Adding and changing a local strip."""

import errno

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import entity_registry as er

from custom_components.sk6812.core import output
from custom_components.sk6812.core.errors import OutputError
from custom_components.sk6812.flows import forms
from custom_components.sk6812.flows import wired as flow_wired
from tests.integration.common import (
    HALVES,
    SACN,
    add_local,
    answer,
    choices,
    open_form,
    open_reconfigure,
    reason,
    shown,
    state,
    submit,
    turn_on,
)
from tests.rig.colors import BLUE, DARK, RED, grb
from tests.rig.packets import Console

SECTIONS = ("layout", *forms.SECTIONS, "dmx")


async def test_a_strip_from_the_form_lights_and_takes_dmx(hass, on_pi):
    form = await open_form(hass, "strip")
    assert shown(form["data_schema"])["output"] == "spi"
    result = await submit(
        hass,
        form,
        name="Desk",
        pixels=2,
        color={"order": "bgr", "gamma": 1, "balance_blue": "0,2"},
        dmx={"protocols": ["sacn"], "universe": 7, "address": 4, "reverse": True},
    )
    assert (result["type"], result["title"]) == (FlowResultType.CREATE_ENTRY, "Desk")

    wire = on_pi.wire()
    await turn_on(hass, rgb_color=(1, 2, 250))
    await wire.until([50, 2, 1] * 2)
    with Console().showing(bytes(DARK + RED + BLUE), 7):
        await wire.until([51, 0, 0, 0, 0, 255])


async def test_virtual_is_the_default_on_another_computer(hass, on_pi):
    on_pi.boot("unknown", spi=())
    for name in ("One", "Two"):
        result = await submit(hass, await open_form(hass, "strip"), name=name)
        assert result["data"]["output"] == "virtual"
    await turn_on(hass, "light.two")
    assert (state(hass, "light.one"), state(hass, "light.two")) == ("off", "on")
    assert state(hass, "switch.one_allow_live") is None


@pytest.mark.parametrize(
    ("boot", "typed", "errors", "words"),
    [
        ({}, {"output": "pwm:17"}, {"output": "invalid"}, ["“Output” must", "PWM on GPIO 18"]),
        ({}, {"behavior": {"dma_channel": 5}}, {"base": "invalid"}, ["not 5.", "SD card"]),
        ({}, {"power": {"max_current_ma": 9}}, {"base": "invalid"}, ["“Current limit” 9 leaves"]),
        ({}, {"color": {"balance_red": "8"}}, {"base": "invalid"}, ["0.01 to 1"]),
        ({}, {"behavior": {"transition": "1,000"}}, {"base": "invalid"}, ["not '1,000'"]),
        ({}, {"dmx": SACN | {"gamma": "9"}}, {"base": "invalid"}, ["“Gamma for DMX” must"]),
        ({"core_min_mhz": 200}, {}, {"base": "core_clock"}, ["core_freq_min=500", "“Trust the"]),
        ({}, {"layout": {"vertical": True}}, {"base": "invalid"}, ["“Wired in columns” needs"]),
        ({}, {"pixels": 6000}, {"pixels": "invalid"}, ["“Pixels” must", "on SPI"]),
        ({}, {"color": {"order": "RGG"}}, {"base": "invalid"}, ["each once"]),
        ({}, {"dmx": SACN | {"universe": 63999}, "pixels": 200}, {"base": "invalid"}, ["64000"]),
        ({}, {"output": "pwm:18"}, {"base": "no_library"}, ["rpi-ws281x"]),
        ({"model": "pi5"}, {"output": "pwm:18"}, {"base": "unsupported_board"}, ["Use PIO on"]),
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
    opened = [
        name for name in SECTIONS if not form["data_schema"].schema[name].options["collapsed"]
    ]
    assert opened == [name for name in SECTIONS if name in typed]
    kept = shown(form["data_schema"])
    assert kept["name"] == "Mine"
    for key, value in typed.items():
        assert value.items() <= kept[key].items() if isinstance(value, dict) else kept[key] == value

    result = await answer(hass, form, output="virtual", pixels=9, **{name: {} for name in SECTIONS})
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
    assert values["power"]["max_current_ma"] == 42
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

    monkeypatch.setattr(output, "_OUTPUTS", {"pwm": OneChannel, "pcm": OneChannel})
    monkeypatch.setattr(flow_wired, "require", lambda _: None)
    entry = await add_local(hass, output="pwm:18")
    await submit(hass, await open_reconfigure(hass, entry), output="pcm:21")
    assert (entry.data["output"], entry.state) == ("pcm:21", ConfigEntryState.LOADED)


async def test_reconfigure_mends_an_entry_that_does_not_load(hass, on_pi):
    entry = await add_local(hass, output="spi:/dev/spidev4.0")
    form = await submit(hass, await open_reconfigure(hass, entry))
    assert form["errors"] == {"base": "no_spi"}
    await submit(hass, form, output="spi")
    assert entry.state is ConfigEntryState.LOADED


async def test_a_pi_5_is_offered_pio_with_its_header(hass, on_pi):
    assert (await open_form(hass, "strip"))["description_placeholders"]["header"] == ""
    on_pi.boot("pi5", spi=("10.0",))
    form = await open_form(hass, "strip")
    assert choices(form, "output")[shown(form["data_schema"])["output"]] == "PIO on GPIO 18"
    assert "10.0" not in str(choices(form, "output"))
    assert "18" in form["description_placeholders"]["header"]

    form = await submit(hass, form, name="Desk", pixels=3, pins="23, 5")
    assert "“Pixels on each pin”" in reason(form)
    assert "PIO on GPIO 23,5" in reason(form)
    lanes = {"lane_pixels": "1, 2", "transition": "0"}
    entry = (await submit(hass, form, behavior=lanes, power={"power_pin": 17}))["result"]
    assert on_pi.line(17).level() == 0
    await turn_on(hass, rgb_color=RED)
    await on_pi.wire("pio:23", length=3).until(grb(RED))
    await on_pi.wire("pio:5").until(grb(RED, RED))
    assert on_pi.line(17).level() == 1

    form = await submit(hass, await open_form(hass, "strip"), output="pio:17")
    assert "GPIO 17 is in use by Desk" in reason(form)
    form = await open_reconfigure(hass, entry)
    assert shown(form["data_schema"])["behavior"]["lane_pixels"] == "1, 2"
    await submit(hass, form, output="spi", pins="5,23")
    await on_pi.wire("pio:5").until(grb(RED, DARK))


async def test_fractions_take_a_comma_and_come_back_as_they_were_stored(hass, on_pi):
    entry = await add_local(hass, balance=[1, 0.5, 0.25, 0.75])
    form = await open_reconfigure(hass, entry)
    await submit(hass, form, color={"gamma": " 2,8"}, power={"color_ma": "8,5", "idle_ma": ",25"})
    assert [entry.data[key] for key in ("gamma", "color_ma", "idle_ma")] == [2.8, 8.5, 0.25]
    assert entry.data["balance"] == [1, 0.5, 0.25, 0.75]
    await submit(hass, await open_reconfigure(hass, entry), color=dict.fromkeys(forms.BALANCE, ""))
    assert "balance" not in entry.data


async def test_form_data_for_the_first_release_is_still_taken(hass, on_pi):
    color = {"order": "RGB", "gamma": 2.5, "dither": False, "use_white": False}
    power = {"max_current_ma": 900.0, "color_ma": 12.5, "white_ma": 18, "idle_ma": 0}
    behavior = {"transition": 0.0, "dma_channel": 10.0}
    dmx = SACN | {"universe": 2.0, "gamma": 1.0, "zigzag": 3, "allow": ["192.0.2.0/24"]}
    typed = {"name": "Desk", "chip": "sk6812", "pixels": 6.0, "output": "spi:/dev/spidev0.0"}
    typed |= {"power": power, "behavior": behavior, "dmx": dmx}

    form = await open_form(hass, "strip")
    form = await answer(hass, form, **typed, color=color | {"balance": ["1", "0.5"]})
    assert "list of 3 to 4" in reason(form)
    result = await answer(hass, form, **typed, color=color | {"balance": ["1", "0.5", "1", ""]})
    data = result["data"]
    assert (color | power | behavior | {"balance": [1, 0.5, 1]}).items() <= data.items()
    assert dmx.items() <= data["dmx"].items()


async def test_spaces_part_pins_and_leave_a_field_empty(hass, on_pi):
    on_pi.boot("pi5", spi=("10.0",))
    blanks = {"color": {"order": " "}, "behavior": {"lane_pixels": " "}}
    form = await open_form(hass, "strip")
    result = await submit(hass, form, pins="23 5", dmx=SACN | {"allow": [" "]}, **blanks)
    assert result["data"]["output"] == "pio:23,5"
    assert not result["data"].keys() & {"order", "lane_pixels"}
