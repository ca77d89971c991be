"""Learns a song from takes of it: what is played in each bar, and how the band moves the tempo."""

import argparse
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from beatsync_pi._engine.core import Meter, Song
from beatsync_pi._engine.core.learnt import MOST_TAKES
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.charts.chart_file import read_chart
from beatsync_pi._formats.charts.knowing import know
from beatsync_pi._formats.charts.learnt_file import learnt_bytes
from beatsync_pi._formats.inputs import Kind, kind_of
from beatsync_pi._formats.midi.drum_notes import GENERAL_MIDI
from beatsync_pi._formats.outputs import binary_output, file_identity, refuse_overwriting
from beatsync_pi._studio.learning.habits import learn_habits
from beatsync_pi._studio.learning.rehearsals import rehearsals_of
from beatsync_pi._studio.learning.runs import LeftOut, Run, beats_in, check_length, runs_in
from beatsync_pi._studio.learning.words import left_out_line, lines_on
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.replay.recording import Recording
from beatsync_pi._studio.report.choosing import SongLogs

from .console import print_line, replay_progress
from .note_options import add_note_arguments, notes_from
from .options import add_channels_argument
from .review_options import add_review_arguments, knows_meter, song_to_review


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    purpose = f"up to {MOST_TAKES} kept takes, or WAV, FLAC, AIFF, MP3, Ogg or MIDI files"
    add("takes", nargs="+", type=Path, metavar="TAKE", help=purpose)
    add("--out", required=True, type=Path, metavar="SONG", help="the file to write, for --learnt")
    add_channels_argument(parser)
    add_note_arguments(parser)
    add_review_arguments(parser)(
        "--song",
        type=int,
        action="append",
        metavar="N",
        help="which song of a recording that has several; may be repeated (default: try them all)",
    )


def run(args: argparse.Namespace) -> None:
    paths = _checked_paths(args)
    with binary_output(args.out) as file:
        heard = list(_hear(paths, args))
        runs = [each for each in heard if isinstance(each, Run)]
        unusable = [each for each in heard if isinstance(each, LeftOut)]
        if not runs:
            name, reason = unusable[0]
            cause = reason if name in reason else f"{name}: {reason}"
            raise UserError(cause if len(unusable) == 1 else f"no take can be used; {cause}")
        rehearsed = rehearsals_of(runs)
        file.write(learnt_bytes(learn_habits(*rehearsed[:3])))
        file.flush()
        with suppress(OSError):  # a box loses its power without warning, and a pipe has no disk
            os.fsync(file.fileno())
    damages = (each for each in heard if isinstance(each, str))
    for line in [*damages, *map(left_out_line, unusable), *lines_on(rehearsed)]:
        print_line(line)
    print_line(f"Wrote the learnt song to {args.out}")


def _checked_paths(args: argparse.Namespace) -> list[Path]:
    """Each take once. Raises UserError for whatever would spoil them all."""
    firsts: dict[object, Path] = {}
    for path in args.takes:
        firsts.setdefault(file_identity(path), path)
    if len(firsts) > MOST_TAKES:
        raise UserError(f"{len(firsts)} takes were named, and the limit is {MOST_TAKES}")
    song_to_review(None, args)
    notes_from(args)
    if args.chart:
        # Learnt without its chart, the song would have other bars, and replace a good file.
        chart = read_chart(args.chart)
        meter = Meter.parse(args.meter) if args.meter else chart.meter
        check_length(str(args.chart), len(chart.bars), beats_in(chart, meter))
    refuse_overwriting(filter(None, [*args.takes, args.chart]), [args.out])
    if _is_recording(args.out):  # as after `--out *.take`
        raise UserError(f"will not write over {args.out}: it is a recording")
    return list(firsts.values())


def _is_recording(path: Path) -> bool:
    with suppress(UserError):
        return kind_of(path) is not Kind.OTHER
    return False


def _hear(paths: list[Path], args: argparse.Namespace) -> Iterator[Run | LeftOut | str]:
    """Also a line for each file that is damaged, but could be played in part."""
    recordings = []
    for path in paths:
        try:
            recordings.append(_open(path, args))
        except UserError as error:
            yield LeftOut(str(path), str(error))
    owners = {file_identity(file): each for each in recordings for file in each.files[1:]}
    for source, recording in enumerate(recordings):
        try:
            if owner := owners.get(file_identity(recording.path)):
                raise UserError(f"it is the sound of {owner.path}")
            with replay_progress(recording.duration_s) as progress:
                logs = SongLogs(recording, _song(recording, args), progress)
                numbers, may_listen = sorted(set(args.song or ())), args.start is None
                yield from runs_in(logs, may_listen=may_listen, source=source, numbers=numbers)
            if damage := recording.damage():
                yield damage
        except UserError as error:
            yield LeftOut(str(recording.path), str(error))


def _open(path: Path, args: argparse.Namespace) -> Recording:
    """The takes may be of several kinds, and each gets only the flags that are for its kind."""
    kind = kind_of(path)
    channels = args.channels if kind is Kind.AUDIO else ()
    notes = notes_from(args) if kind is Kind.MIDI else GENERAL_MIDI
    return open_recording(path, None, channels, notes)


def _song(recording: Recording, args: argparse.Namespace) -> Song:
    song = song_to_review(recording, args)
    if not args.chart:
        return song
    known = know(song, args.chart, None, keep_meter=knows_meter(recording, args)).song
    if known.chart == song.chart:
        return song  # so a kept take is not replayed, and its footswitch presses still count
    return replace(known, learnt=None, section_cues=())
