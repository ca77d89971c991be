"""The four switches, whatever they are wired to."""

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


class Step(NamedTuple):
    """A foot came down on a switch, or lifted."""

    switch: Switch
    down: bool
    monotonic_s: float
