"""The parts of an installation, and the steps that make and remove each."""

import grp
import pwd
import re
import shutil
import stat
from importlib.resources import files
from pathlib import Path
from string import Template

from sk6812 import Sk6812Error
from sk6812.dmx.network.sockets import BUFFER_BYTES

from ..store import SERVICE_FILE, SERVICE_STATE
from .steps import Step, Steps, keep_copy, read, remove, run, write

USER = "sk6812"
GROUPS = ("spi", "gpio", "video")  # The last may ask the firmware for the core clock.
ENVIRONMENT = Path("/opt/sk6812")
LINK = Path("/usr/local/bin/sk6812")
UNIT = Path("/etc/systemd/system/sk6812.service")
RULES = Path("/etc/udev/rules.d/60-sk6812.rules")
SYSCTL = Path("/etc/sysctl.d/60-sk6812.conf")

NEW_FILE = """\
# An sk6812 node. Its page and Home Assistant add the strips here, and keep your comments.
# After a change by hand: sudo systemctl reload sk6812

[web]
listen = "0.0.0.0:6812"
edit = true  # Whoever has the token may change the strips.
"""
_RULES = """\
SUBSYSTEM=="spidev", GROUP="spi", MODE="0660"
SUBSYSTEM=="*-pio", GROUP="gpio", MODE="0660"
SUBSYSTEM=="gpio", KERNEL=="gpiochip*", GROUP="gpio", MODE="0660"
"""
_SYSCTL = f"""\
# Room for a burst of DMX packets.
net.core.rmem_max = {BUFFER_BYTES}
"""
_FOLDERS = (SERVICE_FILE.parent, SERVICE_STATE)


def unit_text(python: Path, *, root: bool) -> str:
    """Return a systemd unit that runs the node with this Python."""
    user = "User=root" if root else f"User={USER}\nSupplementaryGroups={' '.join(GROUPS)}"
    template = Template(files("ola_plugin").joinpath("sk6812.service").read_text("utf-8"))
    return template.substitute(python=f'"{python}"', user=user)


def runs_as_root() -> bool:
    """Say whether the service that is installed does."""
    return re.search(r"^User=root$", read(UNIT), re.MULTILINE) is not None


def is_booted() -> bool:
    """Say whether systemd runs this system, as it does not in an image that is being made."""
    return Path("/run/systemd/system").is_dir()


def add_user(python: Path) -> Steps:
    """Make the service's user, in the groups of the devices."""
    for folder in python.parents:
        if folder.exists() and not folder.stat().st_mode & stat.S_IXOTH:
            raise Sk6812Error(
                f"the service's user could not run {python}, since {folder} is private. "
                f"Use sudo scripts/install, which installs into {ENVIRONMENT}."
            )
    members = {group.gr_name: group.gr_mem for group in grp.getgrall()}
    for group in GROUPS:
        if group not in members:
            yield run(f"add the group {group}", ["groupadd", "--system", group])
    if _uid(USER) is None:
        options = "--system --user-group --no-create-home --home-dir /nonexistent"
        yield run(
            f"add the user {USER}, who cannot log in",
            ["useradd", *options.split(), "--shell", "/usr/sbin/nologin", USER],
        )
    if lacking := [group for group in GROUPS if USER not in members.get(group, ())]:
        yield run(
            f"put {USER} in the groups {', '.join(lacking)}",
            ["usermod", "--append", "--groups", ",".join(lacking), USER],
        )


def add_files(owner: str) -> Steps:
    """Make the node's file, if there is none, and let the service write it and its state."""
    if not SERVICE_FILE.exists():
        text = f"write {SERVICE_FILE}: no strip yet, open to the network, editable with the token"
        yield from write(SERVICE_FILE, NEW_FILE, text)
    if not SERVICE_STATE.exists():
        yield Step(f"make {SERVICE_STATE}", lambda: SERVICE_STATE.mkdir(0o700, parents=True))
    for folder in _FOLDERS:
        if not SERVICE_FILE.exists() or _owners(folder) != {_uid(owner)}:
            yield _give(folder, owner)


def add_settings() -> Steps:
    """Write the device rules and the receive buffer, and put them in force."""
    for step in write(RULES, _RULES, f"write {RULES}: those groups may use SPI, PIO and GPIO"):
        yield step
        if Path("/run/udev").is_dir():
            subsystems = [f"--subsystem-match={name}" for name in ("spidev", "*-pio", "gpio")]
            yield run(
                "apply the device rules",
                ["udevadm", "control", "--reload"],
                ["udevadm", "trigger", "--settle", *subsystems],
            )
    for step in write(SYSCTL, _SYSCTL, f"write {SYSCTL}: a larger receive buffer for DMX"):
        yield step
        if is_booted():
            yield run("apply the buffer's size", ["systemctl", "restart", "systemd-sysctl"])


def add_service(python: Path, *, root: bool) -> Steps:
    """Install the command and the service, and start it afresh."""
    if not LINK.is_symlink() and not LINK.exists():
        yield run(f"link {LINK}", ["ln", "-s", python.with_name("sk6812"), LINK])
    text = unit_text(python, root=root)
    if not read(UNIT).startswith(text.partition("\n")[0]):  # Someone may have changed it.
        yield from keep_copy(UNIT)
    yield from write(UNIT, text, f"write {UNIT}: the node runs as {'root' if root else USER}")
    yield run("start the service at every boot", ["systemctl", "--quiet", "enable", UNIT.name])
    if is_booted():
        yield run(
            "start it afresh now",
            ["systemctl", "daemon-reload"],
            ["systemctl", "restart", UNIT.name],
        )


def remove_service() -> Steps:
    """Stop the service, and remove it with its rules."""
    if UNIT.exists():
        now = ["--now"] if is_booted() else []
        yield run("stop the service", ["systemctl", "--quiet", "disable", *now, UNIT.name])
        yield from remove(UNIT)
        if is_booted():
            yield run("tell systemd", ["systemctl", "daemon-reload"])
    yield from remove(RULES, SYSCTL)


def remove_user() -> Steps:
    """Remove the user. Its files go to root, or the next user with its number would get them."""
    if _uid(USER) is not None:
        yield from (_give(folder, "root") for folder in _FOLDERS if folder.exists())
        yield run(f"remove the user {USER}", ["userdel", USER])


def remove_program() -> Steps:
    """Remove the command and the environment that `scripts/install` made."""
    if LINK.is_symlink():
        yield from remove(LINK)
    if (ENVIRONMENT / "pyvenv.cfg").exists():
        yield Step(f"remove {ENVIRONMENT}", lambda: shutil.rmtree(ENVIRONMENT))


def _uid(name: str) -> int | None:
    try:
        return pwd.getpwnam(name).pw_uid
    except KeyError:
        return None


def _owners(folder: Path) -> set[int]:
    return {path.lstat().st_uid for path in (folder, *folder.glob("*")) if path.exists()}


def _give(folder: Path, owner: str) -> Step:
    return run(f"give {folder} to {owner}", ["chown", "--recursive", "-h", f"{owner}:", folder])
