"""Measurements on the emulated Pi. `scripts/benchmark` and `scripts/soak` run them."""
