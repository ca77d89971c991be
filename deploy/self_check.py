"""Run by a new release's own Python, on the box, before anything is switched.

Importing all that the stage needs also compiles it, which the read-only service could never do.
"""

from importlib import import_module

from beatsync_pi._core import Core, Song
from beatsync_pi._live.link.carrier import is_installed

LIBRARIES = ("alsaaudio", "anyascii", "lgpio", "mido.backends.rtmidi", "smbus2", "spidev")
OURS = (
    "_commands.check",
    "_commands.ctl",
    "_commands.doctor",
    "_commands.main",
    "_commands.page",
    "_commands.replay",
    "_commands.report",
    "_commands.run",
    "_live.capture",
    "_offline.take_recording",
    "_panel.__main__",
    "_panel.display.oled",
    "_panel.display.painter",
    "_panel.feet.controller",
    "_takes.writer",
)

for module in (*LIBRARIES, *(f"beatsync_pi.{each}" for each in OURS)):
    import_module(module)
if is_installed():
    import_module("beatsync_pi._live.link.helper")
Core(Song(), 48_000, 2)
