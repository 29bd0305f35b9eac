"""Sources, priorities and sync: from packets to whole frames."""
