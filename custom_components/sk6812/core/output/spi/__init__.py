"""One data line from an SPI bus, on any board."""
