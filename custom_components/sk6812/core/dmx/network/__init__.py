"""Sockets, multicast groups, and the one thread that reads them."""
