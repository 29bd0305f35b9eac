"""The subcommands of `sk6812`, other than `run`."""
