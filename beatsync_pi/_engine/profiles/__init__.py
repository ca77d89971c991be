"""The DAW profiles, each of which turns the clock into what one kind of DAW follows."""

from .cc import ControllerProfile, Controls
from .clock import ClockProfile
from .link import LinkProfile
from .mainstage import MainStageProfile
from .profile import Profile, Send

PROFILES: dict[str, type[Profile]] = {
    "clock": ClockProfile,
    "mainstage": MainStageProfile,
    "cc": ControllerProfile,
    "link": LinkProfile,
}

__all__ = [
    "PROFILES",
    "ClockProfile",
    "ControllerProfile",
    "Controls",
    "LinkProfile",
    "MainStageProfile",
    "Profile",
    "Send",
]
