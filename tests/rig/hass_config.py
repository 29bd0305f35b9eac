"""A Home Assistant configuration folder that holds the integration and little else.

As a program: python -m tests.rig.hass_config FOLDER ADDRESS PORT
"""

import json
import shutil
import sys
from pathlib import Path

INTEGRATION = Path(__file__).parents[2] / "custom_components" / "sk6812"
CONFIGURATION = """\
homeassistant:
  country: GB
logger:
  default: warning
  logs:  # These miss system libraries that only cameras need.
    haffmpeg: critical
    homeassistant.components.camera.img_util: critical
zeroconf:
history:
logbook:
automation: !include automations.yaml
scene: !include scenes.yaml
script: !include scripts.yaml
"""


def _stored(key, version, data):
    return json.dumps({"key": key, "version": version, "data": data})


def copy_integration(folder, source=INTEGRATION):
    """Copy the integration in afresh, as the Marketplace would."""
    copy = folder / "custom_components" / source.name
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(source, copy, ignore=shutil.ignore_patterns("__pycache__"))


def prepare(folder, address, port):
    """Make the folder, or renew its integration. Settings made earlier stay."""
    copy_integration(folder)
    (folder / ".storage").mkdir(exist_ok=True)
    # Home Assistant has deprecated `http:` in YAML.
    http = {"server_host": [address], "server_port": port}
    (folder / ".storage/http").write_text(_stored("http", 1, http))
    # These steps of onboarding would add integrations that go online.
    done = {"done": ["core_config", "analytics"]}
    for name, text in {
        "configuration.yaml": CONFIGURATION,
        "automations.yaml": "[]",
        "scenes.yaml": "[]",
        "scripts.yaml": "{}",
        ".storage/onboarding": _stored("onboarding", 4, done),
    }.items():
        if not (folder / name).exists():
            (folder / name).write_text(text)


if __name__ == "__main__":
    prepare(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]))
