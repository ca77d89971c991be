"""Reviews a take or a recording with hindsight."""

import argparse
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.outputs import binary_output, refuse_overwriting
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.report import exports
from beatsync_pi._studio.report.choosing import chosen_log
from beatsync_pi._studio.report.review import Review
from beatsync_pi._studio.report.words import summary_rows

from .console import print_line, print_rows, replay_progress
from .note_options import add_note_arguments, notes_from
from .options import add_recording_arguments
from .review_options import add_review_arguments, knows_meter, song_to_review
from .take_options import with_files


class _Output(NamedTuple):
    metavar: str
    name: str
    purpose: str
    make: Callable[[Review], bytes]


_OUTPUTS = {
    "--html": _Output("OUT.html", "the report", "one page on how the song went", exports.html),
    "--tempo-map": _Output(
        "OUT.mid", "the tempo map", "puts a DAW's grid on the performance", exports.tempo_map
    ),
    "--midi": _Output(
        "OUT.mid", "the drum part", "kick and snare, quantised, on that grid", exports.drum_midi
    ),
    "--musicxml": _Output(
        "OUT.musicxml", "the score", "kick and snare as a score; OUT.mxl is zipped", exports.score
    ),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_arguments(parser)
    add_note_arguments(parser)
    add = add_review_arguments(parser)
    add("--song", type=int, default=1, metavar="N", help="which of several songs (default: 1)")
    add("--learnt", type=Path, metavar="SONG", help="what `beatsync learn` wrote, to compare with")
    add = parser.add_argument_group("output").add_argument
    for flag, output in _OUTPUTS.items():
        add(flag, dest=flag, type=Path, metavar=output.metavar, help=output.purpose)


def run(args: argparse.Namespace) -> None:
    wanted = {flag: path for flag in _OUTPUTS if (path := vars(args)[flag])}
    recording = open_recording(args.recording, args.snare, args.channels, notes_from(args))
    inputs = [*recording.files, args.snare, args.chart, args.learnt]
    refuse_overwriting(filter(None, inputs), wanted.values())
    with ExitStack() as stack:
        files = {flag: stack.enter_context(binary_output(path)) for flag, path in wanted.items()}
        keep_meter = knows_meter(recording, args)
        song = with_files(song_to_review(recording, args), args, keep_meter=keep_meter)
        with replay_progress(recording.duration_s) as progress:
            log = chosen_log(recording, song, args.song, progress, may_listen=args.start is None)
        review = Review(log)
        for flag, file in files.items():
            is_zip = flag == "--musicxml" and wanted[flag].suffix.lower() == ".mxl"
            file.write((exports.compressed_score if is_zip else _OUTPUTS[flag].make)(review))
    print_rows(summary_rows(review))
    for flag, path in wanted.items():
        print_line(f"Wrote {_OUTPUTS[flag].name} to {path}")
    # A take often ends with the power, and its report says so itself.
    if not recording.take and (problem := recording.damage()):
        raise UserError(problem)
