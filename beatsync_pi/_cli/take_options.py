"""The song's flags for a command that also reads takes, which bring settings of their own."""

import argparse
from dataclasses import replace

from beatsync_pi._engine.core import Song
from beatsync_pi._engine.profiles import PROFILES
from beatsync_pi._studio.replay.recording import Recording

from .options import add_song_arguments, song_from

_FIELDS = {
    "meter": "meter",
    "bpm": "expected_bpm",
    "count": "count_taps",
    "start": "start",
    "responsiveness": "responsiveness",
    "tracker": "tracker",
}


# A default that can be told from the same value typed as a flag, and still shows in the help.
class _DefaultText(str): ...


class _DefaultNumber(float): ...


def add_overriding_song_arguments(parser: argparse.ArgumentParser) -> None:
    add_song_arguments(parser)
    for flag in ("meter", "start", "tracker", "daw"):
        parser.set_defaults(**{flag: _DefaultText(parser.get_default(flag))})
    parser.set_defaults(responsiveness=_DefaultNumber(parser.get_default("responsiveness")))


def song_for(recording: Recording | None, args: argparse.Namespace) -> Song:
    """A take's own, but for the flags that were given."""
    flagged = song_from(args)
    flagged = replace(flagged, responsiveness=float(flagged.responsiveness))
    if not (recording and recording.take):
        return flagged
    fields = [field for flag, field in _FIELDS.items() if was_given(args, flag)]
    return replace(recording.take.song, **{field: getattr(flagged, field) for field in fields})


def daw_for(recording: Recording, args: argparse.Namespace) -> str:
    if recording.take and not was_given(args, "daw"):
        profile, _ = recording.take.header.first_output
        if profile in PROFILES:
            return profile
    return str(args.daw)


def was_given(args: argparse.Namespace, flag: str) -> bool:
    return not isinstance(getattr(args, flag), _DefaultText | _DefaultNumber | None)
