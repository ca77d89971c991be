"""`python -m beatsync_pi` is the `beatsync` command."""

import sys

from ._commands.main import main

sys.exit(main())
