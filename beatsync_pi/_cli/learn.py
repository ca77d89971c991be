"""Learns a song from takes of it: what is played in each bar, and how the band moves the tempo."""

import argparse
from dataclasses import replace
from pathlib import Path

from beatsync_pi._engine.core import Meter, Song, StartMode
from beatsync_pi._formats.charts.chart_file import read_chart
from beatsync_pi._formats.charts.knowing import know
from beatsync_pi._formats.charts.learnt_file import learnt_bytes
from beatsync_pi._formats.outputs import binary_output, refuse_overwriting
from beatsync_pi._studio.learning.habits import learn_habits
from beatsync_pi._studio.learning.rehearsals import rehearsals_of
from beatsync_pi._studio.learning.runs import run_in
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.replay.recording import Recording

from .console import print_line, replay_progress
from .note_options import add_note_arguments, notes_from
from .options import _channels


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("takes", nargs="+", type=Path, metavar="TAKE", help="takes or recordings")
    parser.add_argument("--out", required=True, type=Path, metavar="SONG", help="the file to write")
    parser.add_argument("--channels", type=_channels, default=(), metavar="KICK,SNARE")
    add_note_arguments(parser)
    add = parser.add_argument_group("song (a take knows its own)").add_argument
    add("--chart", type=Path, metavar="FILE.mid", help="the song's bars, tempos and markers")
    add("--meter", metavar="N", help="2 to 7 beats, 5/8, 6/8, 7/8, 9/8 or 12/8 (default: 4)")
    add("--bpm", type=float, help="the tempo to expect, if known; quarter notes in 5/8 and 7/8")
    add("--count", type=int, metavar="N", help="taps in the count, 2 to 16 (default: one bar)")
    add("--start", choices=[mode.value for mode in StartMode], help="how the song begins")


def run(args: argparse.Namespace) -> None:
    if args.chart:
        read_chart(args.chart)
    refuse_overwriting(filter(None, [*args.takes, args.chart]), [args.out])
    with binary_output(args.out) as file:
        runs = []
        for path in args.takes:
            recording = open_recording(path, None, args.channels, notes_from(args))
            with replay_progress(recording.duration_s) as progress:
                song = _song(recording, args)
                runs.append(run_in(recording, song, progress, may_listen=args.start is None))
        rehearsed = rehearsals_of(runs)
        file.write(learnt_bytes(learn_habits(*rehearsed)))
    for each in rehearsed.rehearsals:
        print_line(f"Used {each.name}")
    print_line(f"Wrote the learnt song to {args.out}")


def _song(recording: Recording, args: argparse.Namespace) -> Song:
    own = recording.take.song if recording.take else Song()
    song = replace(
        own,
        meter=own.meter if args.meter is None else Meter.parse(args.meter),
        expected_bpm=own.expected_bpm if args.bpm is None else args.bpm,
        start=StartMode(args.start or own.start),
        count_taps=own.count_taps if args.count is None else args.count,
    )
    if not args.chart:
        return song
    return know(song, args.chart, None, keep_meter=bool(args.meter or recording.take)).song
