"""Keeps the ports bound and the groups joined that the strips need, and says what is wrong."""

import logging

from ...interface.state import Finding
from . import findings
from .interfaces import Interfaces
from .multicast import Memberships
from .ports import Ports
from .routing import Router
from .sockets import SERVICES
from .subscriber import Subscriber

_LOGGER = logging.getLogger(__name__)
_SCAN_S = 2.0
_RENEW_S = 30.0  # A switch that started after us has missed our joins.


class Upkeep:
    """Looks the network over every few seconds, since it may come up late, or go and return."""

    def __init__(self, ports: Ports, interfaces: Interfaces, router: Router, now: float) -> None:
        self.due = now
        self._ports = ports
        self._interfaces = interfaces
        self._router = router
        self._memberships = Memberships()
        self._renew_at = now + _RENEW_S

    def scan(self, strips: list[Subscriber], now: float) -> None:
        """Bind and join what is missing, let go of the rest, and report what is wrong."""
        self.due = now + _SCAN_S
        for protocol, takers in self._router.by_protocol.items():
            if not takers:
                self._ports.release(protocol)
            elif overflows := self._ports.listen(protocol):
                self._router.drop(protocol, "overflow", overflows)
        self._interfaces.look()
        if now >= self._renew_at:
            self._renew_at = now + _RENEW_S
            self.join(only=self._heard(now))
        self.join()
        self._report(strips, now)

    def join(self, only: set[int] | None = None) -> None:
        """Be in the groups of the strips' universes and sync addresses, or of some of them."""
        groups: dict[str | None, set[int]] = {}
        for strip in self._router.by_protocol["sacn"]:
            wanted = {*strip.frames.patch.universes("sacn"), *strip.frames.sync_addresses}
            groups.setdefault(strip.dmx.interface, set()).update(
                wanted if only is None else wanted & only
            )
        self._memberships.keep(groups, self._interfaces.indices, self._ports.sockets["sacn"])

    def _heard(self, now: float) -> set[int]:
        """Return the universes and sync addresses on which sACN is arriving."""
        streams = [
            stream
            for strip in self._router.by_protocol["sacn"]
            for source in strip.frames.table.sources("sacn")
            for stream in source.streams.values()
        ]
        return {s.number for s in streams} | {s.sync for s in streams if s.synced_until > now}

    def _report(self, strips: list[Subscriber], now: float) -> None:
        # A code is logged as it appears. Its message may change with every sender that comes.
        known = {f.code for strip in strips for f in strip.findings if f.severity != "note"}
        logged = set()
        for strip in strips:
            found = (*self._faults(strip), *self._router.findings(strip, now))
            if found != strip.findings:
                strip.findings = found
                for f in found:
                    if f.severity != "note" and f.code not in known and f.message not in logged:
                        _LOGGER.warning("%s", f.message)
                        logged.add(f.message)
                strip.on_change()

    def _faults(self, strip: Subscriber) -> list[Finding]:
        protocols, chosen = strip.dmx.protocols, strip.dmx.interface
        found = [f for protocol, f in self._ports.findings.items() if protocol in protocols]
        if "sacn" in protocols:
            found += [f for name, f in self._memberships.findings.items() if chosen in (None, name)]
        if chosen and chosen not in self._interfaces.indices and SERVICES.keys() & protocols:
            found.append(findings.missing(chosen))
        return found
