"""Sharing a strip with a lighting desk."""

from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.integration.common import SACN, add_local, attributes, call, state, turn_on, until_state
from tests.rig.colors import BLUE, GREEN, RED, grb
from tests.rig.packets import Console

LIVE, SOURCE = "binary_sensor.desk_live", "sensor.desk_live_source"


async def test_a_stream_takes_the_strip_and_gives_it_back(hass, add_strip):
    wire = await add_strip(dmx=SACN)
    heard = async_capture_events(hass, "heard")
    automations = [
        {
            "triggers": {
                "trigger": "event.received",
                "target": {"entity_id": "event.desk_stream"},
                "options": {"event_type": [kind]},
            },
            "actions": {"event": "heard", "event_data": {"kind": kind}},
        }
        for kind in ("started", "ended")
    ]
    assert await async_setup_component(hass, "automation", {"automation": automations})
    await turn_on(hass, rgb_color=BLUE)
    assert (state(hass, LIVE), state(hass, SOURCE)) == ("off", "unknown")
    assert attributes(hass, SOURCE)["friendly_name"] == "Desk DMX source"

    desk = Console("Front of house", priority=120)
    with desk.showing(bytes(RED * 6)):
        await wire.until(grb(RED) * 6)
        await until_state(hass, LIVE, "on")
        await until_state(hass, SOURCE, "Front of house")
        assert attributes(hass, SOURCE)["priority"] == 120
        await turn_on(hass, rgb_color=GREEN)
        wire.clear()
        assert (await wire.until(lambda data: True)).data == grb(RED) * 6
    desk.terminate()

    await wire.until(grb(GREEN) * 6)
    await until_state(hass, LIVE, "off")
    await until_state(hass, SOURCE, "unknown")
    await hass.async_block_till_done()
    assert [event.data["kind"] for event in heard] == ["started", "ended"]


async def test_the_switch_shuts_a_stream_out(hass, add_strip):
    wire = await add_strip(dmx=SACN)
    await turn_on(hass, rgb_color=BLUE)
    with Console().showing(bytes(RED * 6)):
        await until_state(hass, LIVE, "on")
        await call(hass, "switch.turn_off", "switch.desk_allow_live")
        assert (state(hass, "switch.desk_allow_live"), state(hass, LIVE)) == ("off", "off")
        await wire.until(grb(BLUE) * 6)

        await call(hass, "switch.turn_on", "switch.desk_allow_live")
        await wire.until(grb(RED) * 6)


async def test_switching_a_room_off_does_not_shut_the_desk_out(hass, on_pi):
    entry = await add_local(hass, dmx=SACN)
    area, devices = ar.async_get(hass).async_create("Study"), dr.async_get(hass)
    (device,) = dr.async_entries_for_config_entry(devices, entry.entry_id)
    devices.async_update_device(device.id, area_id=area.id)
    await turn_on(hass)
    for domain in ("light", "switch"):
        await hass.services.async_call(domain, "turn_off", {"area_id": area.id}, True)
    assert (state(hass), state(hass, "switch.desk_allow_live")) == ("off", "on")


async def test_the_current_limit_holds_through_a_hand_over(hass, on_pi):
    await add_local(hass, pixels=300, max_current_ma=2000, dmx=SACN)
    wire, desk = on_pi.wire(), Console()
    await turn_on(hass, rgb_color=(255, 255, 255))
    await wire.until(all)
    with desk.showing(bytes((255, 255, 0) * 300)):
        await wire.until(lambda data: data[-2] and not data[-1])
    desk.terminate(1, 2)
    await wire.until(all)
    assert max(300 + 12 * sum(frame.data) / 255 for frame in wire.frames()) <= 2000
