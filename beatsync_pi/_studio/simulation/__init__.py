"""Simulated drummers and DAWs, off the live path."""
