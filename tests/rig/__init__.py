"""An emulated Raspberry Pi, and the other real programs that the tests drive."""
