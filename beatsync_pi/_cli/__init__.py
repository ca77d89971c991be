"""The `beatsync` command, one module for each subcommand."""
