"""The song's flags for a command that also reads takes, which bring settings of their own."""

import argparse
import sys
from dataclasses import replace

from beatsync_pi._engine.core import Song
from beatsync_pi._engine.profiles import PROFILES
from beatsync_pi._studio.replay.recording import Recording

from .console import printable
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
        return with_files(flagged, args, keep_meter=was_given(args, "meter"))
    fields = [field for flag, field in _FIELDS.items() if was_given(args, flag)]
    song = replace(recording.take.song, **{field: getattr(flagged, field) for field in fields})
    return with_files(song, args, keep_meter=True)


def with_files(song: Song, args: argparse.Namespace, *, keep_meter: bool) -> Song:
    """With --chart and --learnt. One that cannot be used gets a warning, and is left out."""
    if not (args.chart or args.learnt):
        return song
    from beatsync_pi._formats.charts.knowing import know

    known = know(song, args.chart, args.learnt, keep_meter=keep_meter)
    for problem in known.problems:
        print(f"beatsync: {printable(problem)}", file=sys.stderr)
    return known.song


def daw_for(recording: Recording, args: argparse.Namespace) -> str:
    if recording.take and not was_given(args, "daw"):
        profile, _ = recording.take.header.first_output
        if profile in PROFILES:
            return profile
    return str(args.daw)


def was_given(args: argparse.Namespace, flag: str) -> bool:
    return not isinstance(getattr(args, flag), _DefaultText | _DefaultNumber | None)
