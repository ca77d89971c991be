"""The song's flags for the commands that listen with hindsight."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from beatsync_pi._engine.core import Meter, Song, StartMode
from beatsync_pi._studio.replay.recording import Recording


def add_review_arguments(parser: argparse.ArgumentParser) -> Callable[..., object]:
    """Returns the way to add to their group."""
    add = parser.add_argument_group("song (a take knows its own)").add_argument
    add("--meter", metavar="N", help="2 to 7 beats, 5/8, 6/8, 7/8, 9/8 or 12/8 (default: 4)")
    add("--bpm", type=float, help="the tempo to expect, if known; quarter notes in 5/8 and 7/8")
    add("--count", type=int, metavar="N", help="taps in the count, 2 to 16 (default: one bar)")
    add(
        "--start",
        choices=[mode.value for mode in StartMode],
        help="how the song begins (default: with a count-in if there is one)",
    )
    add("--chart", type=Path, metavar="FILE.mid", help="the song's bars, tempos and markers")
    return add


def song_to_review(recording: Recording | None, args: argparse.Namespace) -> Song:
    """A take's own, but for the flags that were given. It has no file that they name."""
    own = recording.take.song if recording and recording.take else Song()
    return replace(
        own,
        meter=own.meter if args.meter is None else Meter.parse(args.meter),
        expected_bpm=own.expected_bpm if args.bpm is None else args.bpm,
        start=StartMode(args.start or own.start),
        count_taps=own.count_taps if args.count is None else args.count,
    )


def knows_meter(recording: Recording, args: argparse.Namespace) -> bool:
    """If not, a chart gives the meter."""
    return bool(recording.take) or args.meter is not None
