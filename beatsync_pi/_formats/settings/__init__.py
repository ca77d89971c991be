"""The settings and the set list. Light to import: writing (`.editing`) is a module apart."""

from .folder import SET_LIST, SETTINGS, Loaded, default_folder, load_set_list, load_settings
from .set_list import ListedSong, SetList
from .settings import (
    AUTO,
    GADGET,
    MAX_OFFSET_MS,
    Audio,
    Controller,
    Display,
    MidiDrums,
    Output,
    Settings,
    Switches,
    Trigger,
)

__all__ = [
    "AUTO",
    "GADGET",
    "MAX_OFFSET_MS",
    "SETTINGS",
    "SET_LIST",
    "Audio",
    "Controller",
    "Display",
    "ListedSong",
    "Loaded",
    "MidiDrums",
    "Output",
    "SetList",
    "Settings",
    "Switches",
    "Trigger",
    "default_folder",
    "load_set_list",
    "load_settings",
]
