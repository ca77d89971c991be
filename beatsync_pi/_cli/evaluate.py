"""Replays a recording and scores the DAW's beats against your own beat annotations."""

import argparse
import json
from pathlib import Path

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.annotations import read_annotations
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.replay.replay import OutputFiles, replay

from .console import print_rows, replay_progress
from .note_options import add_note_arguments, notes_from
from .options import add_recording_arguments
from .take_options import add_overriding_song_arguments, daw_for, song_for

_JSON_VERSION = 1
_MAX_HOURS = 8  # mir_eval refuses beats much later than this


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_arguments(parser)
    parser.add_argument(
        "annotations",
        type=Path,
        metavar="ANNOTATIONS",
        help="the true beats: text with a time in seconds on each line, or a MIDI file",
    )
    add_note_arguments(parser)
    add_overriding_song_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the scores as JSON")


def run(args: argparse.Namespace) -> None:
    recording = open_recording(args.recording, args.snare, args.channels, notes_from(args))
    song, daw = song_for(recording, args), daw_for(recording, args)
    marked_s = read_annotations(args.annotations)
    if marked_s[-1] > _MAX_HOURS * 3600:
        raise UserError(f"{args.annotations} runs past {_MAX_HOURS} hours, the limit for scoring")
    with replay_progress(recording.duration_s) as progress:
        result = replay(recording, song, daw, OutputFiles(), want_beats=True, progress=progress)
    if result.problem:
        raise UserError(result.problem)

    # It loads scipy, which a mistake need not wait for.
    from beatsync_pi._studio.replay.scores import score

    true_s = [seconds for seconds in marked_s if seconds <= recording.duration_s]
    scores = score(true_s, result.daw_beats_s)
    if args.json:
        print(json.dumps({"version": _JSON_VERSION, **scores._asdict()}))
    else:
        print_rows(scores.rows())
