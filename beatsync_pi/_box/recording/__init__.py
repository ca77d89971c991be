"""Keeping takes: the engine gathers each one, and a process of its own writes it."""
