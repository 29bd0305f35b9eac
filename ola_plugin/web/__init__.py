"""The node's page, its HTTP and WebSocket API, and its announcement on the network."""

from .server import WebServer

__all__ = ["WebServer"]
