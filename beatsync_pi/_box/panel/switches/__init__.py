"""From a foot on a switch to a command for the engine."""
