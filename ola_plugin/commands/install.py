"""`sk6812 install`, `uninstall` and `unit`."""

import socket
import sys
from ipaddress import ip_address
from pathlib import Path

from sk6812 import StripConfig
from sk6812.interface.state import Finding
from sk6812.output import check, offers

from ..config import Address, NodeConfig
from ..file import parse_file, read_config
from ..install import boot_files, system
from ..install.steps import carry_out
from ..store import SERVICE_FILE, SERVICE_STATE, Store
from ..terminal import plain


def install(*, yes: bool, dry_run: bool, root: bool, python: Path | None) -> None:
    """Set this machine up as a node, or bring an installation up to date."""
    python = python or Path(sys.executable)
    if SERVICE_FILE.exists():
        config = read_config(SERVICE_FILE)
    else:
        config = parse_file(system.NEW_FILE.encode(), SERVICE_FILE).config
    root |= system.runs_as_root() or any(s.port.kind in ("pwm", "pcm") for s in config.strip)
    # A node with no strip is readied for a long one on the board's first output.
    strips = config.strip or [StripConfig(pixels=1024, output=offers()[0].output)]
    # A note asks for nothing: with trust_clock, something else holds the clock.
    findings = [f for strip in strips for f in check(strip) if f.severity != "note"]
    boot_steps = list(boot_files.add(findings))
    steps = [
        *(() if root else system.add_user(python)),
        *system.add_files("root" if root else system.USER),
        *system.add_settings(),
        *boot_steps,
        *system.add_service(python, root=root),
    ]
    if carry_out(steps, yes=yes, dry_run=dry_run):
        print("", *_welcome(config), *_outlook(findings), sep="\n")


def uninstall(*, yes: bool, dry_run: bool) -> None:
    """Undo `install`, but for the node's file and state."""
    boot_steps = list(boot_files.take_out())
    steps = [*system.remove_service(), *boot_steps, *system.remove_user(), *system.remove_program()]
    if not steps:
        print("Nothing is installed.")
    elif carry_out(steps, yes=yes, dry_run=dry_run):
        print(f"\nThe node is removed. {SERVICE_FILE.parent} and {SERVICE_STATE} are kept.")
        if boot_steps:
            print("The boot files take effect at the next reboot.")


def unit(*, root: bool) -> None:
    """Print a systemd unit that runs this installation."""
    print(system.unit_text(Path(sys.executable), root=root), end="")


def _welcome(config: NodeConfig) -> list[str]:
    if not (address := config.web.address):
        return [f'The node has no page: {SERVICE_FILE} says listen = "off".']
    lines = [
        f"The page:  {' or '.join(_urls(address))}",
        f"The token: {Store(SERVICE_FILE, config).secret('token')}",
    ]
    if not config.web.edit:
        lines.append(
            "To change strips from the page and Home Assistant, put edit = true under [web] in "
            f"{SERVICE_FILE}, and run: sudo systemctl reload sk6812"
        )
    return lines


def _urls(address: Address) -> list[str]:
    from ..web.announce import reachable_at  # Slow to import, and no other command needs it.

    bound = ip_address(address.host)
    if not bound.is_unspecified:
        return [address.url]
    name = f"{socket.gethostname().partition('.')[0]}.local"
    return [Address(host, address.port).url for host in (name, *reachable_at([bound]))]


def _outlook(findings: list[Finding]) -> list[str]:
    """Say what the boot files do not cure, and whether a reboot is due."""
    cured = [f for f in findings if "file" in f.details and Path(f.details["file"]).exists()]
    left = [f for f in findings if f not in cured]
    lines = [plain(f"{finding.severity.upper()}: {finding.message}") for finding in left]
    if not system.is_booted():
        lines.append("systemd is not running here, so the node starts at the next boot.")
    due = "A reboot is due before a strip works: sudo reboot" if cured else "No reboot is needed."
    return [*dict.fromkeys(lines), due]
