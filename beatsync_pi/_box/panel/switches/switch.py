"""The four switches, whatever they are wired to, and those that only a MIDI controller has."""

from enum import StrEnum
from typing import NamedTuple


class Switch(StrEnum):
    """The values are the keys in the settings."""

    COUNT = "count"
    RESET = "reset"
    NUDGE_BACK = "nudge_back"
    NUDGE_FORWARD = "nudge_forward"

    @property
    def label(self) -> str:
        return self.name.replace("_BACK", "-").replace("_FORWARD", "+")


class ExtraSwitch(StrEnum):
    """Each acts only in a song. The values are the keys in the settings."""

    HOLD_TEMPO = "hold_tempo"
    REPEAT_SECTION = "repeat_section"
    NEXT_SECTION = "next_section"


class Step(NamedTuple):
    """A foot came down on a switch, or lifted."""

    switch: Switch | ExtraSwitch
    down: bool
    monotonic_s: float
