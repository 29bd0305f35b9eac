"""The words for what keeps packets from arriving."""

from ...interface.state import Finding
from ..protocols.packets import TITLES
from .sockets import BUFFER_BYTES, SERVICES


def _warning(code: str, message: str) -> Finding:
    return Finding(code=code, severity="warning", message=message)


def unbound(protocol: str, error: OSError) -> Finding:
    """Say that a port cannot be bound."""
    return _warning(
        f"{protocol}_port_unavailable",
        f"Cannot listen for {TITLES[protocol]} on UDP port {SERVICES[protocol].port}: "
        f"{error.strerror}. Stop the program that holds the port ('sudo ss -ulpn' names it); "
        "listening then starts by itself.",
    )


def shared(protocol: str) -> Finding:
    """Say that another program has the port too."""
    return _warning(
        f"{protocol}_port_shared",
        f"Another program also uses UDP port {SERVICES[protocol].port}, so unicast "
        f"{TITLES[protocol]} reaches only one of the two. Stop it ('sudo ss -ulpn' names it) or, "
        'if it is olad, take DMX from it with protocols = ["ola"] on a node.',
    )


def overflowed(protocol: str) -> Finding:
    """Say that the receive buffer is too small."""
    return _warning(
        f"{protocol}_overflow",
        f"{TITLES[protocol]} packets were lost, because the system allows too small a receive "
        f"buffer. Put 'net.core.rmem_max = {BUFFER_BYTES}' in /etc/sysctl.d/60-sk6812.conf and "
        "run 'sudo sysctl --system'; the buffer then grows by itself.",
    )


def not_joined(interface: str, error: OSError) -> Finding:
    """Say that multicast groups cannot be joined."""
    return _warning(
        "multicast_failed",
        f"Cannot join sACN's multicast groups on {interface!r}: {error.strerror}. Check the "
        "sysctl net.ipv4.igmp_max_memberships and the limit on open files, or send unicast.",
    )


def missing(interface: str) -> Finding:
    """Say that the chosen interface does not exist."""
    return _warning(
        "no_interface",
        f"There is no network interface {interface!r}, so only unicast is heard until it appears. "
        "Connect it, or set the interface to one that 'ip link' lists.",
    )
