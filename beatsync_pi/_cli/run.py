"""Follows the drums and sends MIDI, live, until it is told to stop or the input file ends."""

import argparse
import os
import signal
import sys
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from beatsync_pi._box.inputs.source import Source
from beatsync_pi._box.loop.engine_loop import EngineLoop
from beatsync_pi._box.loop.logs import log_if_possible, patient_wire
from beatsync_pi._box.loop.opening import open_drums, open_output, open_panel, open_server
from beatsync_pi._box.loop.parts import LoopParts
from beatsync_pi._box.protocol import SetSong
from beatsync_pi._box.recording.take_feed import TakeFeed, WriterFeed
from beatsync_pi._box.system import real_time
from beatsync_pi._box.system.supervisor import Supervisor
from beatsync_pi._box.system.system_clock import SystemClock
from beatsync_pi._engine.core import Song
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.midi.drum_notes import DrumNotes
from beatsync_pi._formats.outputs import refuse_overwriting
from beatsync_pi._formats.settings import Settings, load_settings
from beatsync_pi._formats.takes import takes_folder
from beatsync_pi._formats.takes.header import settings_fields
from beatsync_pi._studio.replay.recording import Recording

from .config_option import add_config_argument
from .console import printable
from .note_options import add_note_arguments, notes_from
from .options import outputs_from
from .take_options import add_overriding_song_arguments, song_for, was_given

_LONGEST_NAME = 255  # as a file's is


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_config_argument(parser)
    add = parser.add_argument
    add("--input", type=Path, metavar="FILE", help="a recording or a take, in place of the drums")
    add(
        "--midi-out",
        action="append",
        metavar="PORT",
        help="gadget, none or part of a port's name, in place of the settings'; may be repeated",
    )
    add("--panel", choices=["auto", "none"], default="auto", help="none: no OLED and no GPIO")
    add("--wire", type=Path, metavar="OUT.csv", help="what the first output was sent, and when")
    add_note_arguments(parser)
    add_overriding_song_arguments(parser)
    parser.set_defaults(daw=None)  # unless given, the files in --config decide


def run(args: argparse.Namespace, drums: Source | None = None) -> None:
    """`drums` stands in for the input that the settings name."""
    notes = notes_from(args)
    recording = _open_recording(args.input, notes) if args.input else None
    song = _first_song(args, recording)
    refuse_overwriting(recording.files if recording else [], filter(None, [args.wire]))
    loaded = load_settings(args.config)
    chosen_outputs = outputs_from(args, loaded.content)
    if recording:
        from .file_input import file_source

        drums = file_source(recording)
    with ExitStack() as stack:
        if supervisor := Supervisor.of_this_process():  # before any child is made
            stack.enter_context(closing(supervisor))
        server = open_server(stack, may_be_second=recording is not None)
        wire = stack.enter_context(patient_wire(args.wire)).write if args.wire else None
        takes = _open_takes(loaded.content, recording, stack)  # so it closes after the devices
        warnings = real_time.enter()  # first, so that the MIDI libraries' threads inherit it
        source = drums or open_drums(loaded.content, stack, notes)
        outputs = [open_output(each, stack) for each in chosen_outputs]
        panel = open_panel(args.config, args.panel != "none", stack)
        for warning in filter(None, [loaded.warning, *warnings]):
            _log(f"warning: {warning}")
        in_force = settings_fields(replace(loaded.content, outputs=tuple(chosen_outputs)))
        parts = LoopParts(source, outputs, server, panel, _log, wire, supervisor, takes, in_force)
        loop = EngineLoop(parts, SystemClock())
        loop.set_sounds(loaded.content.taught_sounds)
        if song:
            loop.set_song(song)
        if recording:
            loop.arm()
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
                signal.signal(number, lambda *_: loop.stop())
        loop.run()
    if loop.wants_restart and not supervisor:  # a supervisor starts it again by itself
        real_time.demote(0)  # or it would load its modules ahead of everything else
        os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])
    if recording and (damage := recording.damage()):
        raise UserError(damage)


def _open_recording(path: Path, notes: DrumNotes) -> Recording:
    from beatsync_pi._studio.replay.opening import open_recording  # loads the file readers

    return open_recording(path, notes=notes)


def _first_song(args: argparse.Namespace, recording: Recording | None) -> SetSong | None:
    """None leaves it to the set list."""
    song = song_for(recording, args)
    if recording and recording.take:
        return SetSong(song, printable(recording.take.name)[:_LONGEST_NAME])
    if recording:
        return SetSong(song, printable(recording.path.stem))
    return SetSong(song) if was_given(args, "meter") or song != Song() else None


def _open_takes(settings: Settings, recording: Recording | None, stack: ExitStack) -> TakeFeed:
    if recording and recording.take:  # it is kept already
        return TakeFeed()
    return stack.enter_context(closing(WriterFeed(takes_folder(), settings.takes.audio)))


def _log(line: str) -> None:
    log_if_possible(f"beatsync: {printable(line)}")
