"""The standalone node behind the `sk6812` command."""

import os

# Left alone, numpy starts a thread a core for linear algebra, which the node does not do.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
