"""The standalone node behind the `sk6812` command."""
