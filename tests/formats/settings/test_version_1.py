"""Files of version 1 must mean the same for ever."""

import shutil
from pathlib import Path

import pytest

from beatsync_pi._engine.core import Meter, StartMode, Tracker
from beatsync_pi._formats import settings as s


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).parent / "version_1", tmp_path / "box")


def test_settings(folder):
    triggers = [("cc", 80), ("note", 60), ("program", 0), ("program", 127)]
    assert s.load_settings(folder) == s.Loaded(
        s.Settings(
            Tracker.BKEEPER,
            s.AudioSettings("hw:CARD=USB", 44100, 64, 4, 3, 12.5, -3),
            s.MidiDrumSettings("Batería TD-17"),
            (
                s.OutputSettings("gadget", "mainstage", -12.5, "IAC Bus 1"),
                s.OutputSettings("UM-ONE", "cc", 0, None, 16, 102, 103, True),
            ),
            s.SwitchSettings(17, 27, 12, 13, "high", "down"),
            s.ControllerSettings("FCB1010", *triggers, False),
            s.DisplaySettings("sh1106", "spi", True, 3, 0x3D, 1, 1, 23, 26),
        )
    )


def test_set_list(folder):
    assert s.load_set_list(folder).content.songs == (
        s.ListedSong("Café Noir", Meter(2, compound=True), 72.5, StartMode.LISTEN, 0.25, 128),
        s.ListedSong("Don't Stop", Meter(3), None, StartMode.COUNT_IN, 0.5, None),
        s.ListedSong("Encore", None, None, StartMode.COUNT_IN, 0.5, None),
    )
