"""The engine's real-time process: its loop, and what it tells and is told by the panel."""
