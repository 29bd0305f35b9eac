"""The tests, and in `rig` the emulated hardware that they run on."""
