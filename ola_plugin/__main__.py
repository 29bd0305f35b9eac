"""`python -m ola_plugin` is the `sk6812` command."""

import sys

from .cli import main

sys.exit(main())
