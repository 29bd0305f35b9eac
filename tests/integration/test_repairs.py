"""Repairs that name the lines for a boot file, and clear when the cause is gone."""

import socket

from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.helpers import issue_registry as ir

from custom_components.sk6812.markdown import code_block, escape
from tests.integration.common import (
    SACN,
    add_local,
    fire_timers,
    open_reconfigure,
    repairs,
    submit,
    turn_on,
    until_state,
)
from tests.rig.packets import art_dmx, repeating, send
from tests.rig.waiting import eventually_async


def lines(hass, key):
    return repairs(hass)[key].translation_placeholders["lines"].strip("`\n").splitlines()


async def test_a_strip_that_cannot_start_lists_every_edit(hass, on_pi):
    on_pi.boot(system="haos", spi=(), bufsiz=4096)
    entry = await add_local(hass, pixels=400)
    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert lines(hass, "spi_off") == ["dtparam=spi=on"]
    assert lines(hass, "buffer_too_small") == ["spidev.bufsiz=65536"]
    assert repairs(hass)["spi_off"].severity is ir.IssueSeverity.ERROR
    assert "/mnt/boot" in repairs(hass)["spi_off"].translation_placeholders["file"]

    on_pi.boot(system="haos")
    await fire_timers(hass, 60)
    await until_state(hass, "light.desk", "off")
    assert not repairs(hass)


async def test_a_falling_core_clock_stops_the_strip_unless_it_is_trusted(hass, on_pi):
    on_pi.boot(core_min_mhz=200)
    entry = await add_local(hass)
    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert lines(hass, "core_clock_refused") == ["core_freq=500", "core_freq_min=500"]
    assert not on_pi.wire().transfers()

    await submit(hass, await open_reconfigure(hass, entry), behavior={"trust_clock": True})
    assert (entry.state, repairs(hass)) == (ConfigEntryState.LOADED, {})


async def test_a_core_clock_that_cannot_be_known_is_a_warning(hass, on_pi, add_strip):
    on_pi.boot(firmware=False)
    await add_strip()
    assert lines(hass, "core_clock") == ["core_freq=500", "core_freq_min=500"]
    issue = repairs(hass)["core_clock"]
    assert issue.severity is ir.IssueSeverity.WARNING

    ir.async_ignore_issue(hass, "sk6812", issue.issue_id, True)
    (entry,) = hass.config_entries.async_entries("sk6812")
    await hass.config_entries.async_reload(entry.entry_id)
    assert repairs(hass)["core_clock"].dismissed_version

    await hass.config_entries.async_remove(entry.entry_id)
    assert not repairs(hass)


async def test_audio_against_pwm_and_no_repair_for_a_note(hass, on_pi):
    on_pi.boot(modules=("snd_bcm2835",))
    await add_local(hass, name="Shelf")
    assert not repairs(hass)

    entry = await add_local(hass, output="pwm:18")
    assert lines(hass, "audio_conflict") == ["dtparam=audio=off"]
    codes = {key.rpartition(":")[2] for _, key in ir.async_get(hass).issues}
    assert codes == {"audio_conflict", "no_library"}

    await hass.config_entries.async_set_disabled_by(entry.entry_id, ConfigEntryDisabler.USER)
    assert not repairs(hass)


async def test_a_finding_comes_and_goes_while_the_strip_runs(hass, on_pi, add_strip):
    await add_strip()
    on_pi.deny("/dev/spidev0.0", 13)
    on_pi.fail_spi()
    await turn_on(hass)
    issue = await eventually_async(lambda: repairs(hass).get("finding"))
    assert "Permission denied" in issue.translation_placeholders["message"]

    on_pi.deny()
    on_pi.fail_spi(False)
    await eventually_async(lambda: not repairs(hass))


async def test_an_output_that_fails_while_running(hass, on_pi, add_strip):
    await add_strip()
    on_pi.fail_spi()
    issue = await eventually_async(lambda: repairs(hass).get("output_failed"))
    assert (issue.severity, issue.translation_placeholders["name"]) == (
        ir.IssueSeverity.ERROR,
        "Desk",
    )
    assert "dmesg" in issue.translation_placeholders["message"]
    on_pi.fail_spi(False)
    await eventually_async(lambda: not repairs(hass))


async def test_data_that_fits_nothing_is_reported_in_the_forms_words(hass, on_pi):
    await add_local(hass, dmx={"protocols": ["artnet"]})
    with repeating(lambda: send(art_dmx(bytes(18), 0))):
        issue = await eventually_async(lambda: repairs(hass).get("finding"))
    assert "universe 0" in issue.translation_placeholders["message"]
    assert "“First Art\\-Net universe”" in issue.translation_placeholders["message"]


async def test_a_shared_port_is_reported(hass, on_pi):
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        other.bind(("", 5568))
        await add_local(hass, dmx=SACN)
        issue = await eventually_async(lambda: repairs(hass).get("finding"))
    assert "5568" in issue.translation_placeholders["message"]


def test_text_cannot_become_markup():
    assert (
        escape("# [a](b)\n\n<img> www.example.org *") == r"\# \[a\](b) \<img\> www\.example\.org \*"
    )
    assert code_block("a\n```\n<img>") == "``````\na\n```\n<img>\n``````"
