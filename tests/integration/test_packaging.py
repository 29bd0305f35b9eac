"""The rules of hassfest and HACS that can be checked offline, and that every text exists."""

import json
import re
import shutil
import subprocess
import sys
from dataclasses import fields
from importlib import import_module
from pathlib import Path

import pytest
import yaml
from awesomeversion import AwesomeVersion
from homeassistant.const import __version__ as ha_version
from homeassistant.data_entry_flow import section
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import selector
from probatio import to_field_list

from custom_components.sk6812 import PLATFORMS, findings, services
from custom_components.sk6812.core import SegmentConfig, StripConfig, __version__
from custom_components.sk6812.core.interface.commands import PATTERNS
from custom_components.sk6812.core.light.scene import PALETTE_NAMES, effect_names
from custom_components.sk6812.flows import forms, node_segments, refusals, segment
from custom_components.sk6812.flows import node as flow_node
from tests.integration.common import SACN, add_local

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "custom_components" / "sk6812"
MANIFEST, TEXTS, ICONS = (
    json.loads((FOLDER / name).read_text())
    for name in ("manifest.json", "translations/en.json", "icons.json")
)
STEPS, ENTITY_TEXTS = TEXTS["config"]["step"], TEXTS["entity"]


def leaves(tree, path=()):
    for key, value in tree.items():
        yield from (
            leaves(value, (*path, key)) if isinstance(value, dict) else [((*path, key), value)]
        )


def found(pattern, folder=""):
    """Return the matches of a pattern in the source under a folder of the integration."""
    files = (FOLDER / folder).rglob("*.py")
    matches = {match for file in files for match in re.findall(pattern, file.read_text())}
    assert matches, pattern
    return matches


def test_manifest():
    keys = list(MANIFEST)
    assert keys == ["domain", "name", *sorted(keys[2:])]
    required = {"codeowners", "documentation", "iot_class", "issue_tracker", "version"}
    optional = {"after_dependencies", "config_flow", "dependencies", "integration_type"}
    assert required <= set(keys[2:]) <= required | optional | {"requirements", "zeroconf"}
    assert (MANIFEST["domain"], MANIFEST["version"]) == (FOLDER.name, __version__)
    assert MANIFEST["documentation"].startswith("https://")
    # Home Assistant pins numpy itself, so only a lower bound can go with it.
    assert re.fullmatch(r"numpy>=[\d.]+", " ".join(MANIFEST["requirements"]))


def test_imported_components_are_declared():
    always_allowed = {"diagnostics"}
    declared = {*MANIFEST["dependencies"], *MANIFEST["after_dependencies"], *PLATFORMS}
    assert found(r"homeassistant\.components(?:\.| import )(\w+)") <= declared | always_allowed


def test_hacs():
    hacs = json.loads((ROOT / "hacs.json").read_text())
    assert hacs.keys() == {"name", "homeassistant"}
    assert AwesomeVersion(hacs["homeassistant"]) <= AwesomeVersion(ha_version)
    for blueprint in (ROOT / "blueprints").rglob("*.yaml"):
        assert f"min_version: {hacs['homeassistant']}\n" in blueprint.read_text()
    assert [path.parent for path in FOLDER.parent.glob("*/manifest.json")] == [FOLDER]
    assert (FOLDER / "brand/icon.png").read_bytes().startswith(b"\x89PNG")
    assert "MIT License" in (ROOT / "LICENSE").read_text()
    assert not [path for path in FOLDER.rglob("*") if path.is_symlink()], "HACS unpacks no links"


def test_the_folder_imports_when_copied_alone(tmp_path):
    shutil.copytree(FOLDER, tmp_path / "custom_components/sk6812")
    modules = ", ".join(
        f"custom_components.sk6812.{path.stem}" for path in FOLDER.glob("[a-z]*.py")
    )
    script = f"import {modules}; print(custom_components.sk6812.core.__file__)"
    result = subprocess.run(
        [sys.executable, "-Ec", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.stdout.startswith(str(tmp_path)), result.stderr


def test_texts_keep_hassfests_rules():
    sections = {
        "config",
        "config_subentries",
        "entity",
        "exceptions",
        "issues",
        "selector",
        "services",
    }
    assert TEXTS.keys() <= sections
    for path, text in leaves(TEXTS):
        assert all(re.fullmatch(r"[a-z0-9]+([_-][a-z0-9]+)*", key) for key in path), path
        assert text == text.strip() != "", path
        assert not re.search(r"://|<[a-z/]|'\{\w+\}'|\[%key", text), path
    assert all(issue.keys() == {"title", "description"} for issue in TEXTS["issues"].values())


def test_icons():
    for path, icon in leaves(ICONS):
        assert re.fullmatch(r"mdi:[a-z0-9-]+", icon), path
    for platform, icons in ICONS["entity"].items():
        assert icons.keys() <= ENTITY_TEXTS[platform].keys()
        assert all(icon["default"] not in icon.get("state", {}).values() for icon in icons.values())


def check_form(schema, texts):
    plain = {str(key): f for key, f in schema.schema.items() if not isinstance(f, section)}
    assert plain.keys() == texts["data"].keys() == texts["data_description"].keys()
    for field in plain.values():
        if isinstance(field, selector.SelectSelector) and "translation_key" in field.config:
            names = TEXTS["selector"][field.config["translation_key"]]["options"]
            assert set(field.config["options"]) == names.keys()
    for key, field in schema.schema.items():
        if isinstance(field, section):
            check_form(field.schema, texts["sections"][str(key)])


@pytest.mark.parametrize(
    ("schema", "texts"),
    [
        (forms.strip_form({"layout": {"map": {}}}, {"spi": "SPI"}, ()), STEPS["strip"]),
        (flow_node.NODE_FORM, STEPS["node"]),
        (flow_node.TOKEN_FORM, STEPS["pair"]),
        (flow_node.TOKEN_FORM, STEPS["reauth_confirm"]),
        *((segment.segment_form(shape, {}), STEPS[shape]) for shape in segment.SHAPES),
        *(
            (node_segments.choice_form({"a": "A"}), STEPS[step])
            for step in ("change_strip", "add_segment", "change_segment", "remove")
        ),
    ],
)
def test_every_field_has_its_texts_and_reaches_the_front_end(schema, texts):
    check_form(schema, texts)
    assert json.dumps(to_field_list(schema, custom_serializer=cv.custom_serializer))


def test_every_setting_is_in_a_form():
    offered = {*forms.MAIN, *(key for keys in forms.SECTIONS.values() for key in keys)}
    apart = ("layout", "dmx", "balance")  # Each of these has fields of its own.
    assert {field.name for field in fields(StripConfig)} - offered == {"id", "segment", *apart}
    in_segment_forms = {key for keys in segment.SHAPES.values() for key in keys}
    assert {field.name for field in fields(SegmentConfig)} - in_segment_forms == {"id"}


def test_a_segments_steps_read_alike_in_both_flows():
    texts = TEXTS["config_subentries"]["segment"]
    assert texts["step"] == {
        step: STEPS[step] for step in ("shape", *segment.SHAPES, "add_segment")
    }
    assert texts["error"].keys() == {"invalid", *refusals.NODE_ERRORS.values()}
    assert texts["abort"].keys() >= texts["error"].keys() - {"stale"}


def test_every_effect_palette_and_pattern_has_a_name():
    names = effect_names(rows=16)
    markers = {f"segments_{name}" for name in (*names, "only") if name != "off"}
    effects = ENTITY_TEXTS["light"]["light"]["state_attributes"]["effect"]["state"]
    assert effects.keys() == {*names, "segments", *markers}
    assert ENTITY_TEXTS["select"]["palette"]["state"].keys() == set(PALETTE_NAMES)
    assert ENTITY_TEXTS["select"]["test_pattern"]["state"].keys() == {"off", *PATTERNS}


def test_every_error_and_finding_has_a_text():
    codes = found(r'(?:OutputError|_error)\(\s*"(\w+)"', "core")
    assert (
        codes | {"buffer_too_small", *refusals.NODE_ERRORS.values()}
        <= TEXTS["config"]["error"].keys()
    )
    aborts = TEXTS["config"]["abort"] | TEXTS["config_subentries"]["segment"]["abort"]
    assert found(r'reason="(\w+)"', "flows") <= aborts.keys()
    assert found(r'translated\(\s*\w+,\s*"(\w+)"') == TEXTS["exceptions"].keys()
    others = {"finding", "output_failed", "core_clock_refused"}
    boot = found(r'BootFault\(\s*"(\w+)"', "core")
    assert boot == set(findings.BOOT_FINDINGS) == TEXTS["issues"].keys() - others


async def test_every_entity_has_a_name(hass, on_pi):
    entry = await add_local(hass, dmx=SACN, max_current_ma=100)
    entities = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    assert {entity.domain for entity in entities} == set(PLATFORMS)
    assert [entity.entity_id for entity in entities if not entity.original_name] == ["light.desk"]


def test_actions_are_described():
    described = yaml.safe_load((FOLDER / "services.yaml").read_text())
    schemas = {name: schema for name, (schema, _) in services.ACTIONS.items()}
    assert (
        described.keys() == schemas.keys() == TEXTS["services"].keys() == ICONS["services"].keys()
    )
    for name, action in described.items():
        selector.TargetSelector(action["target"])
        offered = action["fields"]
        offered |= offered.pop("more", {"fields": {}})["fields"]
        assert (
            offered.keys()
            == set(map(str, schemas[name]))
            == TEXTS["services"][name]["fields"].keys()
        )
        for field in offered.values():
            selector.validate_selector(field["selector"])
    palettes = described["set_effect"]["fields"]["palette"]["selector"]["select"]["options"]
    assert set(palettes) == set(PALETTE_NAMES)
    assert TEXTS["selector"]["palette"]["options"] == ENTITY_TEXTS["select"]["palette"]["state"]


def test_the_quality_scale_explains_each_rule_that_is_not_done():
    rules = yaml.safe_load((FOLDER / "quality_scale.yaml").read_text())["rules"]
    for name, rule in rules.items():
        assert rule == "done" or (
            rule["status"] in ("done", "exempt", "todo") and rule["comment"]
        ), name
    for platform in PLATFORMS:
        assert import_module(f"custom_components.sk6812.{platform}").PARALLEL_UPDATES == 0
