"""Reads the sockets for all the strips of a process."""

import logging
import socket
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from math import inf
from time import monotonic

from ...interface.state import Finding
from ...settings.dmx import DmxConfig
from ..merge.frames import Receiver
from ..protocols import artnet
from ..protocols.packets import Chunk, Data, MalformedError, Packet, Sync
from .bindings import Network
from .sockets import BURST, SERVICES, Message, own_address, receive, receive_one, shared_on
from .watch import Watch

_LOGGER = logging.getLogger(__name__)
_SCAN_S = 2.0
_RENEW_S = 30.0  # A switch that started after us has missed our joins.


@dataclass(eq=False)
class Member:
    """A strip, as the hub knows it."""

    name: str
    config: DmxConfig
    receiver: Receiver
    on_findings: Callable[[], None]
    findings: tuple[Finding, ...] = ()


class Hub:
    """Parses each datagram once and hands it to the strips that want it."""

    def __init__(self) -> None:
        self.members: list[Member] = []
        self._lock = threading.Lock()
        self._watch = Watch()
        self._network = Network(*self._watch.epolls)
        self._polls = artnet.PollQueue()
        self._by_protocol: dict[str, list[Member]] = {}
        self._by_universe: dict[tuple[str, int], list[Member]] = {}
        # Universes and sync addresses, since the last renewal.
        self._heard: dict[str, set[int]] = {protocol: set() for protocol in SERVICES}
        self._scan_at = self._wake_at = 0.0
        self._renew_at = monotonic() + _RENEW_S
        self._closed = self._failed = False
        self._thread = threading.Thread(target=self._run, name="sk6812 dmx", daemon=True)
        self._thread.start()

    def add(self, member: Member) -> None:
        """Start listening for a strip."""
        with self._lock:
            self.members.append(member)
            self._route()

    def remove(self, member: Member) -> None:
        """Stop listening for a strip. None of its callbacks runs after this."""
        with self._lock:
            self.members.remove(member)
            self._route()
        self.recall(member)

    def close(self) -> None:
        """End the thread, once the last strip is removed."""
        self._closed = True
        self._watch.ring()
        self._thread.join()
        self._watch.close()

    @contextmanager
    def turn(self, member: Member) -> Iterator[bool]:
        """Let another thread use a strip's receiver; yields whether the strip still listens."""
        with self._lock:
            listening = member in self.members
            yield listening
            if listening:
                self._wake_by(member.receiver.due)

    def stand_in(self, member: Member, until: float, needed: Callable[[], bool]) -> None:
        """Read in a strip's idle thread, until that time or until the thread is `needed`.

        It may return sooner: backlogs and timers are left to the hub's thread.
        """
        if not self._watch.take(member):
            return
        due = inf
        try:
            for _ in range(BURST):
                if needed() or member not in self.members or monotonic() >= min(until, due):
                    break
                due = self._read_standing_in(self._watch.stand(min(until, due)))
        finally:
            self._watch.give_back()
        if due < inf:
            with self._lock:
                self._wake_by(due)

    def recall(self, member: Member) -> None:
        """Make a strip's thread look again at whether it is needed, if it is standing in."""
        self._watch.recall(member)

    def _read_standing_in(self, ready: list[tuple[int, int]]) -> float:
        """Read a datagram a socket. Return when a timer is due, if before the hub would wake."""
        with self._lock:
            try:
                self._read(ready, receive_one, monotonic())
            except Exception:  # noqa: BLE001
                self._log_fault()
            due = self._polls.due
            for member in self.members:
                due = min(due, member.receiver.due)
            return due if due < self._wake_at else inf

    def _wake_by(self, due: float) -> None:
        if due < self._wake_at:
            self._wake_at = due
            self._watch.ring()

    def _route(self) -> None:
        self._by_protocol = {
            protocol: [member for member in self.members if protocol in member.config.protocols]
            for protocol in SERVICES
        }
        self._by_universe = {}
        for protocol, members in self._by_protocol.items():
            for member in members:
                for universe in member.receiver.universes:
                    self._by_universe.setdefault((protocol, universe), []).append(member)
        self._scan(monotonic())

    def _run(self) -> None:
        while not self._closed:
            ready = self._watch.wait(self._wake_at)
            with self._lock:
                try:
                    self._step(ready, monotonic())
                except Exception:  # noqa: BLE001
                    self._log_fault()

    def _log_fault(self) -> None:
        """Log and carry on: a fault in one callback must not deafen every strip."""
        level = logging.DEBUG if self._failed else logging.ERROR
        _LOGGER.log(level, "Unexpected error in the DMX receiver", exc_info=True)
        self._failed = True

    def _step(self, ready: list[tuple[int, int]], now: float) -> None:
        # Reading comes first: after a stall, what waits in the buffers is not silence.
        self._read(ready, receive, now)
        if self._polls.due <= now:
            for asker in self._polls.take(now):
                self._answer(asker)
        if self._scan_at <= now:
            self._scan(now)
        wake_at = min(self._scan_at, self._polls.due)
        for member in self.members:
            receiver = member.receiver
            if (due := receiver.due) <= now:
                joined = receiver.sync_addresses
                receiver.tick(now)
                due = receiver.due
                if receiver.sync_addresses != joined:
                    self._network.join(self._groups())
            wake_at = min(wake_at, due)
        self._wake_at = wake_at

    def _read(
        self,
        ready: list[tuple[int, int]],
        fetch: Callable[[socket.socket], Iterable[Message]],
        now: float,
    ) -> None:
        for fd, _ in ready:
            if bound := self._network.by_descriptor.get(fd):
                sock, protocol = bound
                self._parse(fetch(sock), protocol, now)

    def _parse(self, messages: Iterable[Message], protocol: str, now: float) -> None:
        parse = SERVICES[protocol].parse
        for datagram, extras, _, sender in messages:
            try:
                packet = parse(datagram)
            except MalformedError:
                for member in self._by_protocol[protocol]:
                    member.receiver.drop("malformed")
                continue
            if packet:
                self._deliver(packet, protocol, sender[0], extras[0][2] if extras else b"", now)

    def _deliver(
        self, packet: Packet, protocol: str, address: str, pktinfo: bytes, now: float
    ) -> None:
        if isinstance(packet, Data):
            members = self._by_universe.get((protocol, packet.universe), [])
        else:
            members = self._by_protocol[protocol]
        for member in members:
            receiver, interface = member.receiver, member.config.interface
            if interface and shared_on(pktinfo) not in (
                None,
                self._network.interfaces.get(interface),
            ):
                continue
            if not receiver.allows(address):
                receiver.drop("not_allowed")
            elif isinstance(packet, Data):
                self._heard[protocol].add(packet.universe)
                receiver.data(packet, address, now)
            elif isinstance(packet, Sync):
                if packet.address in receiver.sync_addresses:
                    self._heard[protocol].add(packet.address)
                receiver.sync(packet, address, now)
            elif isinstance(packet, Chunk):
                receiver.chunk(packet, address, now)
            else:
                self._polls.add(artnet.Asker(address, packet, own_address(pktinfo)), now)

    def _answer(self, asker: artnet.Asker) -> None:
        outputs = []
        for member in self._by_protocol["artnet"]:
            receiver = member.receiver
            if receiver.allows(asker.address):
                fed = {u for source in receiver.sources if source.active for u in source.universes}
                outputs += [artnet.Output(member.name, u, u in fed) for u in receiver.universes]
        for sock in self._network.sockets["artnet"].values():
            with suppress(OSError):  # The asker polls again in a few seconds.
                for reply in artnet.replies(outputs, asker.poll, asker.own_address):
                    sock.sendto(reply, (asker.address, artnet.PORT))

    def _groups(self) -> dict[str | None, set[int]]:
        groups: dict[str | None, set[int]] = {}
        for member in self._by_protocol.get("sacn", ()):
            wanted = groups.setdefault(member.config.interface, set())
            wanted.update(member.receiver.universes, member.receiver.sync_addresses)
        return groups

    def _scan(self, now: float) -> None:
        """Bind and join what is missing, let go of the rest, and report what is wrong."""
        self._scan_at = now + _SCAN_S
        network = self._network
        for protocol, members in self._by_protocol.items():
            if not members:
                network.release(protocol)
            elif overflows := network.listen(protocol):
                for member in members:
                    member.receiver.drop("overflow", overflows)
        network.find_interfaces()
        groups = self._groups()
        if now >= self._renew_at:
            heard, self._heard["sacn"] = self._heard["sacn"], set()
            network.join({name: wanted & heard for name, wanted in groups.items()})
            self._renew_at = now + _RENEW_S
        network.join(groups)
        logged = {finding.message for member in self.members for finding in member.findings}
        for member in self.members:
            if (findings := network.findings(member.config)) != member.findings:
                member.findings = findings
                for message in {finding.message for finding in findings} - logged:
                    _LOGGER.warning("%s", message)
                    logged.add(message)
                member.on_findings()
