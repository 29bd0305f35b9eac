"""The `sk6812` command."""

import argparse
import asyncio
import io
import logging
import os
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from sk6812 import Sk6812Error, __version__
from sk6812.interface.commands import PATTERNS

from .blackout import dark
from .commands import install, reports, templates
from .commands.export import export
from .commands.monitor import monitor
from .commands.trial import trial
from .file import read_config
from .profiles import FORMATS
from .store import SERVICE_FILE, Store
from .terminal import PlainFormatter, plain

# An output thread wins the interpreter back from a busy event loop many times a frame, and at
# Python's 5 ms each a run of large commands costs frames.
_SWITCH_S = 0.0002


def _run(file: Path) -> None:
    # A reload that is asked for before the file has been read must not end the node.
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    # The web server is slow to import on a Pi, and the other commands do without it.
    from .service import Node, run

    # The file is read before signals are caught, so that they can end a wait for a pipe.
    node = Node(file)
    sys.setswitchinterval(_SWITCH_S)
    asyncio.run(run(node))


def _token(file: Path, *, new: bool) -> None:
    print(Store(file, read_config(file)).secret("token", renew=new))
    if new:
        print("Restart the node for the new token to take effect.", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sk6812", description="Drive SK6812 LED strips.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(
        name: str, action: Callable[..., int | None], text: str, file: str | None = "required"
    ) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=text, description=text)
        command.set_defaults(action=action)
        if file:
            nargs = None if file == "required" else "?"
            command.add_argument(
                "file", metavar="FILE", type=Path, nargs=nargs, help="the node's TOML file"
            )
        return command

    command = add("init", templates.init, "write a commented file (sk6812.toml)", "optional")
    command.set_defaults(file=Path("sk6812.toml"))
    command.add_argument("--chip", default="sk6812", help="default: sk6812")
    command.add_argument("--pixels", help="default: 60 a lane")
    command.add_argument(
        "--output", help="default: pio:18 on a Pi 5, else spi if this machine has it, else virtual"
    )
    command.add_argument(
        "--network", action=argparse.BooleanOptionalAction, help="let Home Assistant reach the node"
    )
    add("check", reports.check_file, "validate a file")
    add("run", _run, "drive the strips; SIGHUP reloads the file")
    add("patch", reports.patch, "print the table to type into a desk")
    add("doctor", reports.doctor, "check this machine, the timing and the supply", "optional")
    command = add("test", trial, "show patterns that reveal order, type, length and layout")
    command.add_argument("--strip", help="a strip's name; default: each in turn")
    command.add_argument("--pattern", help=f"one of {', '.join(PATTERNS)}; default: all")
    command.add_argument("--seconds", default="3", help="for each pattern; default: 3")
    command = add("export", export, "write each strip's profile for a desk into the working folder")
    command.add_argument(
        "--format", dest="format_name", required=True, type=str.lower, choices=FORMATS
    )
    command.add_argument("--strip", help="a strip's name; default: each")
    command = add("monitor", monitor, "show a running node's DMX sources", "optional")
    command.add_argument("--once", action="store_true", help="print once and end")
    command = add(
        "token", _token, "show the token that Home Assistant and the page ask for", "optional"
    )
    command.set_defaults(file=SERVICE_FILE)
    command.add_argument("--new", action="store_true", help="replace the token")
    command = add("unit", install.unit, "print a systemd unit for this installation", None)
    setup = add("install", install.install, "set this Pi up to run the node as a service", None)
    setup.add_argument("--python", type=Path, help="what the service runs; default: this Python")
    for each in (command, setup):
        each.add_argument("--root", action="store_true", help="run as root, as PWM and PCM need")
    command = add("uninstall", install.uninstall, "undo install, but keep file and state", None)
    for each in (setup, command):
        each.add_argument("--yes", "-y", action="store_true", help="do not ask")
        each.add_argument("--dry-run", action="store_true", help="only show what would change")
    add("dark", dark, "darken the strips of a node that was killed")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    arguments = vars(_parser().parse_args(argv))
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    handler = logging.StreamHandler()
    handler.setFormatter(PlainFormatter("%(levelname)s %(message)s"))
    logging.basicConfig(level=logging.INFO, handlers=[handler])
    try:
        return arguments.pop("action")(**arguments) or 0
    except Sk6812Error as error:
        print(plain(f"sk6812: {error}"), file=sys.stderr)
        return 1
    except (KeyboardInterrupt, EOFError):
        return 130
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Python would try to print it again.
        if isinstance(error, BrokenPipeError):  # The reader, such as `head`, has seen enough.
            return 0
        print(plain(f"sk6812: {error}"), file=sys.stderr)
        return 1
