"""One strip on this machine: which input has it, its output thread and its saved state."""
