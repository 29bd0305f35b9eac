"""Installing, upgrading and uninstalling, on a scratch root under the emulated Pi."""

import json
import os
import re
import shlex
import subprocess
from contextlib import contextmanager
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from tests.rig.node import COMMAND
from tests.rig.scratch import Scratch
from tests.rig.waiting import eventually

CONFIG_TXT = "#dtparam=spi=on\ndtoverlay=vc4-kms-v3d\n\n[cm4]\notg_mode=1\n"
CMDLINE_TXT = "console=tty1 root=PARTUUID=4e639091-02 rootwait"
UNIT = "etc/systemd/system/sk6812.service"
FILE = "etc/sk6812/node.toml"


def stock(pi, model="pi4"):
    pi.boot(model, spi=(), bufsiz=4096, config_txt=CONFIG_TXT, core_min_mhz=200)
    pi.write("/boot/firmware/cmdline.txt", CMDLINE_TXT)


@pytest.fixture
def root(pi, tmp_path):
    stock(pi)
    return Scratch(tmp_path / "root")


def differing(one, other):
    return {path for path in one.keys() | other.keys() if one.get(path) != other.get(path)}


def settings(root):
    return dict(re.findall(r"^(\w+)=-?(.*)$", (root / UNIT).read_text(), re.MULTILINE))


@contextmanager
def killed_service(root):
    """Do as systemd does with the unit: start it as its user, and clean up after a kill."""
    unit, log = settings(root), root / "run/log"
    user = ["setpriv", f"--reuid={unit['User']}", f"--regid={unit['User']}"]
    user.append(f"--groups={unit['SupplementaryGroups'].replace(' ', ',')}")
    root.run("install", "-d", "-o", unit["User"], f"/run/{unit['RuntimeDirectory']}")
    env = [unit["Environment"]]
    with log.open("w") as output:
        command = root.command(*user, *shlex.split(unit["ExecStart"]), env=env)
        process = subprocess.Popen(command, stderr=output)
    try:
        eventually(lambda: "Ready" in log.read_text(), 60, log.read_text)
        yield
    finally:
        process.kill()
        process.wait()
    root.run(*user, *shlex.split(unit["ExecStopPost"]), env=env)


def call(token, body=None):
    request = Request(
        "http://192.0.2.1:6812/api/config",
        body and json.dumps(body).encode(),
        {"Authorization": f"Bearer {token}"},
        method="PUT" if body else "GET",
    )
    with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
        return json.load(response)


@pytest.mark.timeout(900)
def test_from_a_stock_pi_to_a_lit_strip_and_back(pi, root, request):
    script, fresh = request.config.rootpath / "scripts/install", root.snapshot()
    assert "dtparam=spi=on" in root.run(script, "--dry-run")
    root.run(script, typed="n\n", status=1)
    assert (root.snapshot(), list((root / "opt").iterdir())) == (fresh, [])

    said = root.run(script, typed="y\ny\n")
    assert "http://192.0.2.1:6812/" in said
    assert "A reboot is due" in said
    token = re.search(r"The token: (\w+)", said)[1]
    assert root.run("sk6812", "token") == f"{token}\n"
    assert root.run("systemd-analyze", "verify", "--man=no", f"/{UNIT}") == ""
    assert root.run("systemctl", "is-enabled", "sk6812") == "enabled\n"
    assert "restart sk6812.service" in (root / "run/systemctl.log").read_text()
    assert "rmem_max = 4194304" in (root / "etc/sysctl.d/60-sk6812.conf").read_text()
    boot = {path.name: path.read_text() for path in (root / "boot/firmware").iterdir()}
    assert boot["cmdline.txt"] == f"{CMDLINE_TXT} spidev.bufsiz=65536\n"
    assert {"dtparam=spi=on", "core_freq_min=500"} <= set(
        boot["config.txt"].split("[all]")[1].split()
    )
    assert boot["config.txt.before-sk6812"] == CONFIG_TXT
    assert boot["cmdline.txt.before-sk6812"] == CMDLINE_TXT

    pi.boot("pi4")
    for name, text in boot.items():
        pi.write(f"/boot/firmware/{name}", text)
    os.chown("/dev/spidev0.0", 0, 989)  # As the device rule does, with the scratch root's spi.
    os.chmod("/dev/spidev0.0", 0o660)  # noqa: PTH101
    wire = pi.wire()
    with killed_service(root):
        strip = {"pixels": 1024, "power_on": "on", "transition": 0}
        call(token, call(token) | {"strip": [strip]})
        wire.wait([255] * 3072)
        edited = (root / FILE).read_text()
        (root / FILE).write_text("[[half an edit")
    assert wire.last().data == bytes(3072)
    (root / FILE).write_text(edited)

    installed = root.snapshot()
    (page,) = (root / "opt").glob("sk6812/lib/*/site-packages/ola_plugin/web/page/index.html")
    page.write_text("an older release")
    said = root.run(script, "--yes")
    assert ("No reboot is needed" in said, token in said) == (True, True)
    assert "<title>" in page.read_text()
    assert root.snapshot() == installed

    root.run("sk6812", "uninstall", "--yes")
    left = root.snapshot()
    assert list((root / "opt").iterdir()) == []
    files = {path for path in differing(fresh, left) if left[path][2] and not path.endswith("-")}
    state = {path for path in files if path.startswith("var/lib/sk6812/")}
    assert (files - state, "var/lib/sk6812/token" in state) == ({FILE, "etc/group"}, True)
    assert "sk6812" not in (root / "etc/group").read_text()
    assert {owner for owner, *_ in left.values()} == {0}
    assert (root / FILE).read_text() == edited


def test_nothing_changes_without_a_yes_or_without_root(root):
    fresh = root.snapshot()
    assert "--yes" in root.run(COMMAND, "install", status=1)
    assert "sudo" in root.run("setpriv", "--reuid=1000", COMMAND, "install", "--yes", status=1)
    assert "Nothing is installed" in root.run(COMMAND, "uninstall")
    assert root.snapshot() == fresh


def test_a_second_run_before_the_reboot_changes_nothing_and_still_asks_for_it(root):
    root.run(COMMAND, "install", "--yes")
    installed = root.snapshot()
    assert "A reboot is due" in root.run(COMMAND, "install", "--yes")
    root.run(COMMAND, "uninstall", "--dry-run")
    assert root.snapshot() == installed


def test_a_pi_5_needs_no_boot_line(pi, root):
    stock(pi, "pi5")
    fresh = root.snapshot()
    assert "No reboot is needed" in root.run(COMMAND, "install", "--yes")
    assert not [path for path in differing(fresh, root.snapshot()) if path.startswith("boot")]
    assert '"*-pio", GROUP="gpio"' in (root / "etc/udev/rules.d/60-sk6812.rules").read_text()
    assert "gpio" in root.run("id", "sk6812")


@pytest.mark.parametrize("user", ["sk6812", "root"])
def test_a_node_installed_by_hand_is_adopted_and_its_token_gains_nothing(pi, root, user):
    pi.boot("pi4")
    text, unit = (
        '[web]\nlisten = "0.0.0.0:80"\n[[strip]]\npixels = 60\n',
        f"[Service]\nUser={user}\n",
    )
    (root / FILE).parent.mkdir()
    (root / FILE).write_text(text)
    (root / UNIT).write_text(unit)
    root.run("useradd", "--system", "--no-create-home", "sk6812")
    token = root.run(COMMAND, "token").strip()
    said = root.run(COMMAND, "install", "--yes")
    assert (token in said, "put edit = true" in said, ":80/" in said) == (True, True, True)
    assert ((root / FILE).read_text(), settings(root)["User"]) == (text, user)
    assert (root / f"{UNIT}.before-sk6812").read_text() == unit
    assert root.run("stat", "-c%U", f"/{FILE}", "/var/lib/sk6812/token").split() == [user] * 2


def test_a_bad_file_stops_it_before_any_change(root):
    (root / FILE).parent.mkdir()
    (root / FILE).write_text("[[strip]]\npixels = 0")
    fresh = root.snapshot()
    assert "pixels must be" in root.run(COMMAND, "install", "--yes", status=1)
    assert root.snapshot() == fresh


def test_a_trusted_clock_is_left_alone(pi, root):
    pi.boot("pi4", core_min_mhz=200)
    (root / FILE).parent.mkdir()
    (root / FILE).write_text("[[strip]]\npixels = 60\ntrust_clock = true")
    assert "No reboot is needed" in root.run(COMMAND, "install", "--yes")
    assert "core_freq" not in (root / "boot/firmware/config.txt").read_text()


@pytest.mark.parametrize(
    ("text", "encoding", "package"),
    [
        ('# output = "pwm:18"\nprotocols = ["sacn"]  # Or "ola".\nname = "ola"', "utf-8", ""),
        ('[strip.dmx]\r\nprotocols = [\r\n  "sacn",  # Küche\r\n  "ola",\r\n]', "cp1252", "[ola]"),
        ("\"Output\" = 'PCM:21'\ndmx = {protocols = 'ola'}", "utf-16", "[ws281x,ola]"),
    ],
)
def test_the_script_finds_the_extras_that_a_file_needs(root, request, text, encoding, package):
    (root / FILE).parent.mkdir()
    (root / FILE).write_bytes(text.encode(encoding))
    said = root.run(request.config.rootpath / "scripts/install", typed="n\n", status=1)
    assert f"install sk6812{package} from" in said


def test_a_node_that_runs_as_root_keeps_its_library_without_a_strip_on_pwm(root, request):
    root.run(COMMAND, "install", "--root", "--yes")
    assert settings(root)["User"] == "root"
    said = root.run(request.config.rootpath / "scripts/install", typed="n\n", status=1)
    assert "install sk6812[ws281x] from" in said


def test_a_service_that_is_asked_for_pwm_names_the_way_to_get_it(root):
    root.run(COMMAND, "install", "--yes")
    (root / FILE).write_text('[[strip]]\npixels = 1\noutput = "pwm:18"')
    user = ["setpriv", "--reuid=sk6812", "--regid=sk6812", "--clear-groups"]
    assert "scripts/install --root" in root.run(*user, COMMAND, "run", f"/{FILE}", status=1)
