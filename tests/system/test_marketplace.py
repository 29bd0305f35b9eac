"""hacs.json and the manifest, held against the validators of Home Assistant's Marketplace."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FILES = ("hacs.json", "custom_components/sk6812/manifest.json")
# The Marketplace passes over a key or a value that it does not like, so they are asked one by one.
VALIDATE = """
import json
from pathlib import Path
from homeassistant.components.marketplace.repositories import integration
from homeassistant.components.marketplace.utils import validate, version
from homeassistant.const import __version__

hacs = json.loads(Path("hacs.json").read_text())
for key, value in hacs.items():
    assert validate.REPOSITORY_MANIFEST_VALUES[key](value) == value
assert version.is_same_or_newer_version(__version__, hacs["homeassistant"])

[folder] = Path("custom_components").iterdir()
manifest = json.loads((folder / "manifest.json").read_text())
for key, check in validate.INTEGRATION_MANIFEST_VALUES.items():
    check(manifest[key])
integration._check_loadable_manifest(folder, integration._validated_domain(folder.name))
"""


def validate(folder, changes):
    if not (hass := os.environ.get("SK6812_HASS")):
        pytest.skip("needs Home Assistant: set SK6812_HASS to its hass command")
    (folder / FILES[1]).parent.mkdir(parents=True, exist_ok=True)
    for name in FILES:
        shutil.copy(ROOT / name, folder / name)
    for name, change in changes.items():
        (folder / name).write_text(json.dumps(json.loads((ROOT / name).read_text()) | change))
    command = [Path(hass).with_name("python"), "-c", VALIDATE]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_the_marketplace_takes_our_files_and_not_spoiled_ones(tmp_path):
    result = validate(tmp_path, {})
    assert result.returncode == 0, result.stderr
    assert "not a version" in validate(tmp_path, {FILES[0]: {"homeassistant": "new"}}).stderr
    assert "MarketplaceError" in validate(tmp_path, {FILES[1]: {"version": "first"}}).stderr
