"""Lights: looks, segments, fades, effects and palettes. No I/O; time is an argument."""
