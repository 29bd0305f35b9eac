"""Where an entry's strips come from: this machine, or a node."""
