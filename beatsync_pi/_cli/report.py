"""Reviews a take or a recording with hindsight."""

import argparse
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from beatsync_pi._engine.core import Meter, Song, StartMode
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.outputs import binary_output, refuse_overwriting
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.replay.recording import Recording
from beatsync_pi._studio.report import exports
from beatsync_pi._studio.report.kept import kept_log
from beatsync_pi._studio.report.replayed import replayed_log
from beatsync_pi._studio.report.review import Review
from beatsync_pi._studio.report.song_log import SongLog
from beatsync_pi._studio.report.words import summary_rows

from .console import print_rows, replay_progress
from .options import add_recording_arguments

_OUTPUTS: dict[str, tuple[str, str, Callable[[Review], bytes]]] = {
    "--html": ("OUT.html", "one page on how the song went", exports.html),
    "--tempo-map": ("OUT.mid", "puts a DAW's grid on the performance", exports.tempo_map),
    "--midi": ("OUT.mid", "kick and snare, quantised, on that grid", exports.drum_midi),
    "--musicxml": ("OUT.musicxml", "kick and snare as a score", exports.score),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_arguments(parser)
    add = parser.add_argument_group("song (a take knows its own)").add_argument
    add("--meter", metavar="N", help="2 to 7 beats, 6/8, 9/8 or 12/8 (default: 4)")
    add("--bpm", type=float, help="the tempo to expect, if known")
    add(
        "--start",
        choices=[mode.value for mode in StartMode],
        help="how the song begins (default: with a count-in if there is one)",
    )
    add = parser.add_argument_group("output").add_argument
    for flag, (metavar, purpose, _) in _OUTPUTS.items():
        add(flag, dest=flag, type=Path, metavar=metavar, help=purpose)


def run(args: argparse.Namespace) -> None:
    wanted = [(path, make) for flag, (*_, make) in _OUTPUTS.items() if (path := vars(args)[flag])]
    recording = open_recording(args.recording, args.snare, args.channels)
    refuse_overwriting(filter(None, [*recording.files, args.snare]), (path for path, _ in wanted))
    with ExitStack() as stack:
        files = [(stack.enter_context(binary_output(path)), make) for path, make in wanted]
        review = Review(_log(recording, args))
        for file, make in files:
            file.write(make(review))
    if not wanted:
        print_rows(summary_rows(review))
    # A take often ends with the power, and its report says so itself.
    if not recording.take and (problem := recording.damage()):
        raise UserError(problem)


def _log(recording: Recording, args: argparse.Namespace) -> SongLog:
    """A take is replayed only if the song never started, or a flag overrules its settings."""
    take = recording.take
    own = take.song if take else Song()
    song = replace(
        own,
        meter=own.meter if args.meter is None else Meter.parse(args.meter),
        expected_bpm=own.expected_bpm if args.bpm is None else args.bpm,
        start=StartMode(args.start or own.start),
    )
    if take and take.beats and song == own:
        return kept_log(take)
    with replay_progress(recording.duration_s) as progress:
        return replayed_log(recording, song, progress, may_listen=args.start is None)
