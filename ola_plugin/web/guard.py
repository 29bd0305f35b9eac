"""Who may use the node: checks of Host, Origin and the token."""

import asyncio
import hmac
import logging
import re
import socket
from ipaddress import ip_address
from math import inf
from pathlib import Path
from time import monotonic

from aiohttp import hdrs, web

from sk6812.settings.values import quote

from .messages import ApiError

_LOGGER = logging.getLogger(__name__)

RESOLV_CONF = Path("/etc/resolv.conf")
PRIVATE_DOMAINS = ("local", "lan", "home", "home.arpa", "internal", "localdomain")
"""Nobody can register a name in these, so no web site can have one."""

GUESS_COST_S = 1.0
FREE_GUESSES = 5
LONGEST_WAIT_S = 5.0
MAX_GUESSERS = 256
WARN_EVERY_S = 600.0


def subprotocols(request: web.Request) -> list[str]:
    """Return the WebSocket subprotocols that a request offers."""
    offer = request.headers.get(hdrs.SEC_WEBSOCKET_PROTOCOL)
    return [] if offer is None else [name.strip() for name in offer.split(",")]


async def check_site(request: web.Request, *, on_network: bool) -> None:
    """Refuse what another web site makes a browser send, also by pointing its own name at us."""
    host = request.headers.get(hdrs.HOST, "").lower()
    parts = re.fullmatch(r"(?:\[([^\]]+)\]|([\w.-]+?)\.?)(?::\d{1,5})?", host)
    name = (parts[1] or parts[2]) if parts else ""
    if not (_is_own(name) or (on_network and name and await _is_private(name))):
        raise ApiError(
            "forbidden", f"This node does not answer to the name {quote(host)}. Use its IP address."
        )
    origin = request.headers.get(hdrs.ORIGIN)
    if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
        raise ApiError("forbidden", "Other web sites may not use this node. Open its own page.")


def _is_own(name: str) -> bool:
    try:
        ip_address(name)
    except ValueError:
        own = socket.gethostname().lower()
        return name in ("localhost", own, f"{own.partition('.')[0]}.local")
    return True


async def _is_private(name: str) -> bool:
    def within(domains: tuple[str, ...]) -> bool:
        return name.endswith(tuple(f".{domain}" for domain in domains))

    return (
        "." not in name
        or within(PRIVATE_DOMAINS)
        or within(await asyncio.to_thread(_search_domains))
    )


def _search_domains() -> tuple[str, ...]:
    """Return the domains that the router handed out, which change with the network."""
    try:
        text = RESOLV_CONF.read_text(errors="replace").lower()
    except OSError:
        return ()
    lines = re.findall(r"^(?:search|domain)[ \t]+(.*)", text, re.MULTILINE)
    return tuple(domain.strip(".") for line in lines for domain in line.split())


class TokenCheck:
    """Compares tokens, and makes an address that keeps sending wrong ones wait its turn."""

    def __init__(self, token: str) -> None:
        self._token = token.encode()
        self._paid_at: dict[str, float] = {}  # When an address has served its time; oldest first.
        self._warned_at = -inf

    async def check(self, request: web.Request, refusal: str = "unauthorized") -> None:
        """Return only if the request carries the token; else raise the error with this code."""
        given = _token_of(request)
        if not given:
            raise ApiError(
                refusal,
                "This node needs its token. Run 'sk6812 token' on it, and send the header "
                "'Authorization: Bearer TOKEN'.",
            )
        address, now = request.remote or "", monotonic()
        paid_at = max(self._paid_at.get(address, now), now)
        wait_s = paid_at - now - FREE_GUESSES * GUESS_COST_S
        if wait_s > LONGEST_WAIT_S:
            raise ApiError(
                "too_many_guesses", "Too many wrong tokens came from this address. Try again soon."
            )
        right = hmac.compare_digest(given.encode(errors="replace"), self._token)
        if not right:
            self._charge(address, paid_at + GUESS_COST_S)
        if wait_s > 0:
            # The right token waits too, or a guesser would not stay for the answer.
            await asyncio.sleep(wait_s)
        if not right:
            raise ApiError(refusal, "The token is wrong. Run 'sk6812 token' on the node.")

    def _charge(self, address: str, paid_at: float) -> None:
        self._paid_at.pop(address, None)
        self._paid_at[address] = paid_at
        if len(self._paid_at) > MAX_GUESSERS:
            del self._paid_at[next(iter(self._paid_at))]
        if monotonic() - self._warned_at > WARN_EVERY_S:
            self._warned_at = monotonic()
            _LOGGER.warning("Refused a wrong token from %s", address)


def _token_of(request: web.Request) -> str:
    scheme, _, token = request.headers.get(hdrs.AUTHORIZATION, "").partition(" ")
    if scheme.lower() == "bearer":
        return token.strip()
    # A browser cannot give a WebSocket headers, but it can offer subprotocols.
    offers = (name.partition(".") for name in subprotocols(request))
    return next((token for scheme, _, token in offers if scheme == "bearer"), "")
