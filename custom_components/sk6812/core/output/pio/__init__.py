"""Many data lines at once from the PIO of a Pi 5."""
