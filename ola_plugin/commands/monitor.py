"""`sk6812 monitor`: what a running node hears.

It asks the node's API, because a second listener on the DMX ports would take the node's unicast.
"""

import json
import sys
import time
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from sk6812 import Sk6812Error
from sk6812.interface.plain_data import load
from sk6812.interface.state import StripInfo, StripState

from ..config import Address
from ..file import read_config
from ..store import Store
from ..terminal import plain, table

_CLEAR = "\x1b[H\x1b[J"


def monitor(file: Path | None, *, once: bool) -> None:
    """Print each strip's sources, once a second."""
    request = _request(file)
    while True:
        text = "\n\n".join(_describe(info, state) for info, state in _fetch(request))
        text = text or "The node has no strip yet."
        print(_CLEAR if sys.stdout.isatty() and not once else "", text, "\n", sep="", flush=True)
        if once:
            return
        time.sleep(1)


def _request(file: Path | None) -> Request:
    address, headers = Address(), {}
    if file:
        config = read_config(file)
        if not config.web.address:
            raise Sk6812Error(f'{file}: the monitor needs the API. Remove listen = "off".')
        address = config.web.address
        if not address.private:
            headers["Authorization"] = f"Bearer {Store(file, config).secret('token')}"
    return Request(f"{address.url}api/strips", headers=headers)


def _fetch(request: Request) -> list[tuple[StripInfo, StripState]]:
    try:
        with build_opener(ProxyHandler({})).open(request, timeout=5) as response:
            strips = json.load(response)["strips"]
        return [(load(StripInfo, s["info"]), load(StripState, s["state"])) for s in strips]
    except HTTPError as error:
        raise Sk6812Error(
            f"{request.full_url} answers {error.code}. Give the node's file, so that its token "
            "is found: sk6812 monitor FILE"
        ) from None
    except (OSError, HTTPException, LookupError, TypeError, ValueError) as error:
        raise Sk6812Error(
            f"no node answers at {request.full_url} ({error}). Start one with `sk6812 run FILE`, "
            "and give the monitor the same file."
        ) from None


def _describe(info: StripInfo, state: StripState) -> str:
    control = "live DMX" if state.live else "holding" if state.holding else "lights"
    if not state.live_allowed:
        control += " (live input is off)"
    lines = [f"{info.name}: {control}, {state.frame_rate:g} frames/s, {state.current_ma:.0f} mA"]
    rows = [
        (
            source.name,
            source.address,
            source.protocol,
            f"{source.priority}{' per address' * source.per_address}",
            _runs(source.universes),
            f"{source.rate_hz:.1f}/s",
            "active" if source.active else "standby",
        )
        for source in state.sources
    ]
    header = ("Source", "Address", "Protocol", "Priority", "Universes", "Rate", "State")
    lines.append(table(header, rows) if rows else "  No sources.")
    drops = ", ".join(f"{count} {reason}" for reason, count in state.drops.items() if count)
    lines.append(f"  Dropped: {drops or 'none'}")
    findings = [f for f in state.findings if f.severity != "note" or f.code.endswith("_unpatched")]
    problems = dict.fromkeys([state.error, *(finding.message for finding in findings)])
    lines += [f"  ! {problem}" for problem in problems if problem]
    return plain("\n".join(lines))


def _runs(numbers: tuple[int, ...]) -> str:
    """Return sorted numbers as ranges, such as 1-3,7."""
    firsts = [n for n in numbers if n - 1 not in numbers]
    lasts = [n for n in numbers if n + 1 not in numbers]
    return ",".join(f"{a}-{b}" if a < b else f"{a}" for a, b in zip(firsts, lasts, strict=True))
