"""`python -m beatsync_pi` is the `beatsync` command."""

import sys

from ._cli.main import main

sys.exit(main())
