"""Run by a new release's own Python, on the box, before anything is switched.

Importing all that playing needs also compiles it, which the read-only service could never do.
"""

from importlib import import_module

from beatsync_pi._box.outputs.link.sink import is_installed
from beatsync_pi._engine.core import Core, Song

LIBRARIES = (
    "alsaaudio",
    "anyascii",
    "lgpio",
    "mido.backends.rtmidi",
    "numpy",
    "scipy.linalg",
    "smbus2",
    "spidev",
)
OURS = (
    "_box.inputs.capture",
    "_box.page.routes",
    "_box.panel.__main__",
    "_box.panel.display.oled",
    "_box.panel.display.painter",
    "_box.panel.switches.controller",
    "_box.recording.writer_process",
    "_cli.check",
    "_cli.ctl",
    "_cli.doctor",
    "_cli.file_input",
    "_cli.learn",
    "_cli.main",
    "_cli.page",
    "_cli.replay",
    "_cli.report",
    "_cli.run",
    "_formats.settings.known_song",
    "_formats.takes.known_line",
    "_studio.replay.take_recording",
)

for module in (*LIBRARIES, *(f"beatsync_pi.{each}" for each in OURS)):
    import_module(module)
if is_installed():
    import_module("beatsync_pi._box.outputs.link.helper")
Core(Song(), 48_000, 2)
