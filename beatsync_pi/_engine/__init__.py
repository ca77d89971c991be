"""The engine that live playing and replay share, and the DAW profiles it drives."""

from .cc import ControllerProfile, Controls
from .clock import ClockProfile
from .engine import Engine
from .mainstage import MainStageProfile
from .profile import Profile, Send

PROFILES: dict[str, type[Profile]] = {
    "clock": ClockProfile,
    "mainstage": MainStageProfile,
    "cc": ControllerProfile,
}

__all__ = [
    "PROFILES",
    "ClockProfile",
    "ControllerProfile",
    "Controls",
    "Engine",
    "MainStageProfile",
    "Profile",
    "Send",
]
