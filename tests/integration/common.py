"""Steps that the integration's tests share."""

import io
import json
from datetime import timedelta

from aiohttp import FormData
from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_time_changed

from custom_components.sk6812.const import DOMAIN
from tests.rig.waiting import eventually_async

# Levels reach the wire unchanged and at once.
PLAIN = {"name": "Desk", "pixels": 6, "output": "spi", "gamma": 1, "dither": False, "transition": 0}
HALVES = [{"name": "Left", "start": 0, "pixels": 3}, {"name": "Right", "start": 3, "pixels": 3}]
WITH_REST = [{"name": "Left", "start": 0, "pixels": 2}, {"name": "Right", "start": 4, "pixels": 2}]
SACN = {"protocols": ["sacn"]}


def toml(*strips, listen="0.0.0.0:6812", edit=False):
    """Return a node's file for strips with these settings on top of PLAIN."""

    def value(item):
        if isinstance(item, dict):
            return f"{{{', '.join(f'{key} = {value(inner)}' for key, inner in item.items())}}}"
        return f"[{', '.join(map(value, item))}]" if isinstance(item, list) else json.dumps(item)

    tables = value([PLAIN | strip for strip in strips])
    text = f'strip = {tables}\n[node]\nname = "Shed"\n[web]\nlisten = "{listen}"\n'
    return text + "edit = true\n" * edit


async def add_local(hass, segment=(), **settings):
    """Set up an entry for a strip with these settings on top of PLAIN, and return it."""
    data = PLAIN | settings
    subentries = [
        {"subentry_type": "segment", "title": table["name"], "data": table, "unique_id": None}
        for table in segment
    ]
    entry = MockConfigEntry(
        domain=DOMAIN, title=data["name"], data=data, subentries_data=subentries
    )
    entry.add_to_hass(hass)
    await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()
    return entry


async def answer(hass, form, **values):
    """Submit a form of the main flow or of a segment's, and return the next result."""
    entries = hass.config_entries
    flows = entries.flow if form["handler"] == DOMAIN else entries.subentries
    result = await flows.async_configure(form["flow_id"], values)
    await hass.async_block_till_done()
    return result


async def submit(hass, form, **changes):
    """Submit a form as it is shown, with these changes. None empties a field of a section."""
    values = shown(form["data_schema"])
    for key, change in changes.items():
        if isinstance(change, dict):
            change = {k: value for k, value in (values[key] | change).items() if value is not None}
        values[key] = change
    return await answer(hass, form, **values)


async def open_segment(hass, entry, subentry=None):
    context = {"source": "reconfigure", "subentry_id": subentry} if subentry else {"source": "user"}
    flows = hass.config_entries.subentries
    return await flows.async_init((entry.entry_id, "segment"), context=context)


async def submit_segment(hass, entry, subentry=None, **values):
    return await submit(hass, await open_segment(hass, entry, subentry), **values)


async def upload(hass_client, content):
    """Upload a file as a form's field does, and return what the field then holds."""
    form = FormData()
    form.add_field("file", io.BytesIO(content), filename="tree")
    response = await (await hass_client()).post("/api/file_upload", data=form)
    return (await response.json())["file_id"]


def reason(form):
    return form["description_placeholders"]["reason"]


def choices(form, key):
    """Return the label of each choice in a field."""
    return {one["value"]: one["label"] for one in form["data_schema"].schema[key].config["options"]}


async def enable_all(hass):
    """Enable the entities that are disabled by default."""
    registry = er.async_get(hass)
    for entity_id in list(registry.entities):
        registry.async_update_entity(entity_id, disabled_by=None)
    (entry,) = hass.config_entries.async_entries(DOMAIN)
    await hass.config_entries.async_reload(entry.entry_id)


async def open_form(hass, step):
    """Start adding an entry, and choose "strip" or "node"."""
    menu = await hass.config_entries.flow.async_init(DOMAIN, context={"source": "user"})
    return await answer(hass, menu, next_step_id=step)


async def open_reconfigure(hass, entry):
    context = {"source": "reconfigure", "entry_id": entry.entry_id}
    return await hass.config_entries.flow.async_init(DOMAIN, context=context)


async def pair(hass, node):
    """Add a running node by hand, and return its entry."""
    result = await answer(hass, await open_form(hass, "node"), host="127.0.0.1", token=node.token)
    assert result["type"] is FlowResultType.CREATE_ENTRY, result
    assert result["result"].state is ConfigEntryState.LOADED
    return result["result"]


def shown(schema):
    """Return what a form's fields start with, as the front end would submit it."""
    values = {}
    for key, field in schema.schema.items():
        if hasattr(field, "options"):  # A section.
            values[str(key)] = shown(field.schema)
        elif key.description:
            values[str(key)] = key.description["suggested_value"]
        elif callable(key.default):
            values[str(key)] = key.default()
    return values


async def call(hass, action, entity_id, **data):
    await hass.services.async_call(*action.split("."), {"entity_id": entity_id, **data}, True)


async def turn_on(hass, entity_id="light.desk", **data):
    await call(hass, "light.turn_on", entity_id, **data)


async def turn_off(hass, entity_id="light.desk", **data):
    await call(hass, "light.turn_off", entity_id, **data)


def state(hass, entity_id="light.desk"):
    found = hass.states.get(entity_id)
    return found and found.state


def attributes(hass, entity_id="light.desk"):
    return hass.states.get(entity_id).attributes


async def until_state(hass, entity_id, expected):
    await eventually_async(
        lambda: state(hass, entity_id) == expected,
        describe=lambda: f"{entity_id} is {state(hass, entity_id)}, not {expected}",
    )


async def fire_timers(hass, seconds):
    """Run the timers of Home Assistant that are due within this time."""
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(seconds=seconds))
    await hass.async_block_till_done()


def repairs(hass):
    """Return our repairs, by translation key."""
    issues = ir.async_get(hass).issues.values()
    return {issue.translation_key: issue for issue in issues if issue.domain == DOMAIN}
