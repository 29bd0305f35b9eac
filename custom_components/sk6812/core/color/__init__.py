"""From colours to the bytes on the wire: white, gamma, balance, dither, current limit."""
