"""Drive SK6812 LED strips from a Raspberry Pi. The names listed here are the public ones."""

__version__ = "0.1.0"
