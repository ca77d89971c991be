"""Runs the live engine on a recording of drums, and says how it followed."""

import argparse
from dataclasses import astuple
from pathlib import Path

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.outputs import refuse_overwriting
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.replay.recording import clock_time
from beatsync_pi._studio.replay.replay import OutputFiles, replay

from .console import print_rows, replay_progress
from .note_options import add_note_arguments, notes_from
from .options import add_recording_arguments
from .take_options import add_overriding_song_arguments, daw_for, song_for


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_arguments(parser)
    add_note_arguments(parser)
    add_overriding_song_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--click", type=Path, metavar="OUT.wav", help="the drums with the DAW's click mixed in")
    add("--wire", type=Path, metavar="OUT.csv", help="every MIDI message sent, and when")
    add("--hits", type=Path, metavar="OUT.csv", help="every kick and snare stroke heard, and when")
    add(
        "--beats", type=Path, metavar="OUT.csv", help="every beat that the DAW plays, and its state"
    )


def run(args: argparse.Namespace) -> None:
    recording = open_recording(args.recording, args.snare, args.channels, notes_from(args))
    song, daw = song_for(recording, args), daw_for(recording, args)
    inputs = [*recording.files, args.snare]
    outputs = OutputFiles(args.wire, args.hits, args.click, args.beats)
    refuse_overwriting(filter(None, inputs), filter(None, astuple(outputs)))
    with replay_progress(recording.duration_s) as progress:
        result = replay(recording, song, daw, outputs, progress=progress)
    heard = f"{clock_time(recording.duration_s)}, {recording.layout}"
    if rows := result.summary.rows():
        print_rows({"Input": heard, **rows, **result.comparison})
    if result.problem:
        raise UserError(result.problem)
