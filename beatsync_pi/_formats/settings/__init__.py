"""The settings and the set list. Light to import: writing (`.editing`) is a module apart."""

from .folder import SET_LIST, SETTINGS, Loaded, default_folder, load_set_list, load_settings
from .set_list import After, ListedSong, SetList
from .settings import (
    AUTO,
    GADGET,
    MAX_OFFSET_MS,
    AudioSettings,
    ControllerSettings,
    DisplaySettings,
    MidiDrumSettings,
    OutputSettings,
    Settings,
    SwitchSettings,
    Trigger,
)

__all__ = [
    "AUTO",
    "GADGET",
    "MAX_OFFSET_MS",
    "SETTINGS",
    "SET_LIST",
    "After",
    "AudioSettings",
    "ControllerSettings",
    "DisplaySettings",
    "ListedSong",
    "Loaded",
    "MidiDrumSettings",
    "OutputSettings",
    "SetList",
    "Settings",
    "SwitchSettings",
    "Trigger",
    "default_folder",
    "load_set_list",
    "load_settings",
]
