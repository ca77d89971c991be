"""What live playing and replay share: the C core, and the DAW profiles that it drives.

This module imports nothing, so that a small process can use one part without loading the rest.
"""
