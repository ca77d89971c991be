"""The engine that live playing and replay share, and the DAW profiles it drives."""

from .cc import ControllerProfile, Controls
from .clock import ClockProfile
from .engine import Engine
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
    "Engine",
    "LinkProfile",
    "MainStageProfile",
    "Profile",
    "Send",
]
