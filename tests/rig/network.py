"""Machines of a test's own: network namespaces on a bridge. Use it under tests/rig/vpi."""

import subprocess

BRIDGE = "lan0"
SUBNET = "198.51.100"


def _ip(*lines, prefix=()):
    subprocess.run([*prefix, "ip", "-batch", "-"], input="\n".join(lines), text=True, check=True)


class Host:
    """One machine on the LAN. A command that starts with `prefix` runs on it."""

    def __init__(self, number):
        self.name = f"host{number}"
        self.prefix = ["nsenter", f"--net=/run/netns/{self.name}"]
        self.address = None
        _ip(
            f"netns add {self.name}",
            f"link add {self.name} type veth peer name eth0 netns {self.name}",
            f"link set {self.name} master {BRIDGE} up",
        )
        _ip("link set lo up", "link set eth0 up", prefix=self.prefix)

    def lease(self, number):
        """Take the address that ends in `number`, in place of any other."""
        self.address = f"{SUBNET}.{number}"
        _ip(
            "address flush dev eth0 scope global",
            f"address add {self.address}/24 broadcast + dev eth0",
            "route replace default dev eth0",
            prefix=self.prefix,
        )

    def cut(self):
        """Lose every packet, as when a switch further on fails: neither end is told."""
        _ip(f"link set {self.name} nomaster")

    def mend(self):
        """Undo `cut`."""
        _ip(f"link set {self.name} master {BRIDGE}")


class Lan:
    """A switch with no way out. The test itself is on it, at `address`."""

    address = f"{SUBNET}.1"

    def __enter__(self):
        self._hosts = []
        _ip(
            # Left to itself, a bridge changes its MAC address as ports come and go.
            f"link add {BRIDGE} address 02:00:00:00:00:01 type bridge mcast_snooping 0",
            f"address add {self.address}/24 broadcast + dev {BRIDGE}",
            f"link set {BRIDGE} up",
        )
        return self

    def __exit__(self, *_):
        for host in self._hosts:
            _ip(f"link delete {host.name}", f"netns delete {host.name}")
        _ip(f"link delete {BRIDGE}")

    def add_host(self, *, addressed=True):
        """Plug in a machine. Their addresses end in 10, 11 and so on."""
        number = 10 + len(self._hosts)
        self._hosts.append(host := Host(number))
        if addressed:
            host.lease(number)
        return host
