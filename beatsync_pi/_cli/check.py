"""Checks the settings and the set list, and names the file, line and cause of each mistake."""

import argparse
import os
import re
from pathlib import Path
from typing import Any

from beatsync_pi._box.outputs.link.sink import is_installed
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import (
    SET_LIST,
    SETTINGS,
    ListedSong,
    OutputSettings,
    Settings,
    default_folder,
)
from beatsync_pi._formats.settings.formats import GUESS_NOTE, BadFileError, Format, read_text
from beatsync_pi._formats.settings.settings import LINK
from beatsync_pi._formats.text import stray_byte_note

from .console import print_line

_SONG_HEADER = re.compile(r"(?im)^\s*\[+\s*songs?\s*\]")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        type=Path,
        metavar="PATH",
        help="a settings file, a set list, or a folder with both (default: the box's own folder)",
    )


def run(args: argparse.Namespace) -> None:
    folders = [path for path in args.paths if path.is_dir()] if args.paths else [default_folder()]
    files: list[tuple[Path, Format[Any] | None]] = []
    for path in args.paths or folders:
        if path not in folders:
            files.append((path, None))
            continue
        for form in (SETTINGS, SET_LIST):
            if os.path.lexists(found := form.find(path)):
                files.append((found, form))
            else:
                print_line(f"{found}: not there, so the box uses its defaults")
    bad = sum(not _check(path, form) for path, form in files)
    if bad:
        raise UserError(f"{bad} file{'s' * (bad > 1)} cannot be used")


def _check(path: Path, form: Format[Any] | None) -> bool:
    try:
        text, guessed = read_text(path)
        if note := GUESS_NOTE if guessed else stray_byte_note(text):
            print_line(f"{path}: {note}")
        form = form or _format_of(path, text)
        content = form.parse(text, path)
    except BadFileError as bad:
        for mistake in bad.mistakes:
            print_line(str(mistake))
        return False
    print_line(f"{path}: good {form.title}")
    if isinstance(content, Settings):
        lines = _describe_settings(content)
    else:
        lines = [_describe_song(number, song) for number, song in enumerate(content.songs, 1)]
    for line in lines:
        print_line(f"  {line}")
    return True


def _format_of(path: Path, text: str) -> Format[Any]:
    for form in (SETTINGS, SET_LIST):
        if path.name.lower().startswith(form.file_name):
            return form
    return SET_LIST if _SONG_HEADER.search(text) else SETTINGS


def _describe_settings(settings: Settings) -> list[str]:
    audio = settings.audio
    source = f"audio from {audio.device}, kick on input {audio.kick}, snare on {audio.snare}"
    lines = [f"MIDI drums from {settings.midi_drums.port}" if settings.midi_drums else source]
    return lines + [
        f"output {number}: {_describe_output(output)}"
        for number, output in enumerate(settings.outputs, 1)
    ]


def _describe_output(output: OutputSettings) -> str:
    offset = f"offset {output.offset_ms:g} ms"
    if output.profile != LINK:
        return f"{output.profile} to {output.port}, {offset}"
    facts = ["Ableton Link on every network", offset]
    if output != OutputSettings(profile=LINK, offset_ms=output.offset_ms):
        facts.append("its other keys are not used")
    if not is_installed():
        facts.append("but Link is not installed here (see beatsync doctor)")
    return ", ".join(facts)


def _describe_song(number: int, song: ListedSong) -> str:
    facts = [str(song.meter or "4/4"), f"{song.bpm:g} BPM" if song.bpm else "any tempo", song.start]
    facts.append(f"responsiveness {song.responsiveness:g}")
    facts += [f"count of {song.count}"] if song.count else []
    facts += [f"program {song.program}"] if song.program else []
    return f"{number}. {song.name} ({', '.join(facts)})"
