"""The flags that several subcommands share."""

import argparse
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from beatsync_pi._engine.core import Meter, Song, StartMode, Tracker
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings.settings import (
    LINK,
    MOST_OUTPUTS,
    PROFILE_NAMES,
    OutputSettings,
    Settings,
)


def add_recording_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "recording",
        type=Path,
        metavar="RECORDING",
        help="a WAV, FLAC, AIFF, MP3, Ogg or MIDI file, or a kept take",
    )
    add = add_channels_argument(parser)
    add("--snare", type=Path, metavar="FILE", help="the snare's file, if RECORDING is the kick's")


def add_channels_argument(parser: argparse.ArgumentParser) -> Callable[..., object]:
    """Returns the way to add to its group."""
    add = parser.add_argument_group("audio input").add_argument
    add(
        "--channels",
        type=_channels,
        default=(),
        metavar="KICK,SNARE",
        help="channel numbers from 1, or one number for the whole kit (default: left,right)",
    )
    return add


def add_song_arguments(parser: argparse.ArgumentParser) -> None:
    default = Song()
    add = parser.add_argument_group("song").add_argument
    add(
        "--meter",
        default="4",
        metavar="N",
        help="2 to 7 beats, 5/8, 6/8, 7/8, 9/8 or 12/8 (default: 4)",
    )
    add("--bpm", type=float, help="the tempo to expect, if known; quarter notes in 5/8 and 7/8")
    add("--count", type=int, metavar="N", help="taps in the count, 2 to 16 (default: one bar)")
    add(
        "--start",
        choices=[mode.value for mode in StartMode],
        default=default.start.value,
        help="after a bar of taps, or by finding the beat in the playing (default: %(default)s)",
    )
    add(
        "--responsiveness",
        type=float,
        default=default.responsiveness,
        metavar="R",
        help="0 steady to 1 tight (default: %(default)s)",
    )
    add(
        "--tracker",
        choices=[tracker.value for tracker in Tracker],
        default=default.tracker.value,
        help="the box's own, or one from the papers to compare with (default: %(default)s)",
    )
    add("--daw", choices=PROFILE_NAMES, default="clock", help="what to send (default: clock)")
    add("--chart", type=Path, metavar="FILE.mid", help="the song's bars, tempos and markers")
    add("--learnt", type=Path, metavar="SONG", help="what `beatsync learn` wrote for the song")


def song_from(args: argparse.Namespace) -> Song:
    return Song(
        meter=Meter.parse(args.meter),
        expected_bpm=args.bpm,
        start=StartMode(args.start),
        responsiveness=args.responsiveness,
        tracker=Tracker(args.tracker),
        count_taps=args.count,
    )


def outputs_from(args: argparse.Namespace, settings: Settings) -> list[OutputSettings]:
    """The settings' outputs, as --midi-out and --daw change them."""
    ports = [port.strip() for port in args.midi_out or []]
    if len(ports) > MOST_OUTPUTS or not all(ports):
        raise UserError(f"--midi-out needs a port's name, and may be given {MOST_OUTPUTS} times")
    named = [OutputSettings(port) for port in ports]
    if args.daw == LINK:  # it has no port, so those that were named keep their clock
        linked = [each for each in settings.outputs if each.profile == LINK]
        return named + (linked or [OutputSettings(profile=LINK)])
    if args.daw:
        ported = [each for each in settings.outputs if each.profile != LINK]
        return [replace(each, profile=args.daw) for each in named or ported or [OutputSettings()]]
    return named or list(settings.outputs)


def _channels(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"\s*[1-9][0-9]{0,3}\s*(,\s*[1-9][0-9]{0,3}\s*)?", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not one or two numbers from 1, as in 3,4")
    return tuple(int(number) for number in text.split(","))
