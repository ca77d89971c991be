"""Ableton Link. The library runs in a process of its own, which the engine never waits for.

Its calls take locks that its network thread holds, and its threads would inherit the engine's
priority. There it can block, or crash, and cost no other output a tick.
"""
