"""Checks the settings and the set lists with their charts, and names each mistake."""

import argparse
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

from beatsync_pi._box.outputs.link.sink import is_installed
from beatsync_pi._engine.core import Song
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import (
    SET_LIST,
    SETTINGS,
    After,
    ListedSong,
    OutputSettings,
    Settings,
    default_folder,
)
from beatsync_pi._formats.settings.cue_text import cue_text
from beatsync_pi._formats.settings.formats import GUESS_NOTE, BadFileError, Format, read_text
from beatsync_pi._formats.settings.rollback import prepare_rollback
from beatsync_pi._formats.settings.set_lists import SET_LISTS, list_set_lists
from beatsync_pi._formats.settings.settings import LINK
from beatsync_pi._formats.settings.song_checks import check_songs
from beatsync_pi._formats.text import stray_byte_note

from .console import print_line

_FORMS: tuple[Format[Any], ...] = (SETTINGS, SET_LIST)
_SONG_HEADER = re.compile(r"(?im)^\s*\[+\s*songs?\s*\]")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        type=Path,
        metavar="PATH",
        help="a settings file, a set list, or a folder with both (default: the box's own folder)",
    )
    parser.add_argument(
        "--prepare-rollback",
        action="store_true",
        help="first hide, in a folder's own two files, the keys that older releases refuse",
    )


def run(args: argparse.Namespace) -> None:
    folders = [path for path in args.paths if path.is_dir()] if args.paths else [default_folder()]
    if args.prepare_rollback:
        _prepare_rollback(folders)
    files: list[tuple[Path, Format[Any] | None]] = []
    for path in args.paths or folders:
        files += _files_in(path) if path in folders else [(path, None)]
    troubled_songs = [_check(path, form) for path, form in files]
    if bad := troubled_songs.count(None):
        raise UserError(f"{bad} file{'s' * (bad > 1)} cannot be used")
    if songs := sum(filter(None, troubled_songs)):
        raise UserError(f"{songs} song{'s' * (songs > 1)} will not play as written")


def _prepare_rollback(folders: list[Path]) -> None:
    if not folders:
        raise UserError("--prepare-rollback needs the folder, not a file")
    for folder, form in product(folders, _FORMS):
        with suppress(BadFileError):  # the check names it
            if prepare_rollback(form, folder):
                print_line(f"{form.find(folder)}: newer keys are now hidden from older releases")


def _files_in(folder: Path) -> Iterator[tuple[Path, Format[Any]]]:
    for form in _FORMS:
        if os.path.lexists(found := form.find(folder)):
            yield found, form
        else:
            print_line(f"{found}: not there, so the box uses its defaults")
    yield from ((each.path, SET_LIST) for each in list_set_lists(folder) if not each.in_use)


def _check(path: Path, form: Format[Any] | None) -> int | None:
    """The number of songs that have problems, or None if the file cannot be used at all."""
    try:
        text, guessed = read_text(path)
        if note := GUESS_NOTE if guessed else stray_byte_note(text):
            print_line(f"{path}: {note}")
        form = form or _format_of(path, text)
        content = form.parse(text, path)
    except BadFileError as bad:
        for mistake in bad.mistakes:
            print_line(str(mistake))
        return None
    print_line(f"{path}: good {form.title}{f' ({path.readlink()})' if path.is_symlink() else ''}")
    if isinstance(content, Settings):
        for line in _describe_settings(content):
            print_line(f"  {line}")
        return 0
    is_among_lists = path.absolute().parent.name == SET_LISTS
    songs = check_songs(content, path.absolute().parents[1] if is_among_lists else path.parent)
    for number, (listed, song, problems, doubt) in enumerate(songs, 1):
        print_line(f"  {number}. {listed.name} ({', '.join(_describe_song(listed, song))})")
        for line in (*(f"FIX: {each}" for each in problems), *filter(None, [doubt])):
            print_line(f"     {line}")
    return sum(bool(each.problems) for each in songs)


def _format_of(path: Path, text: str) -> Format[Any]:
    for form in _FORMS:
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


def _describe_song(listed: ListedSong, song: Song) -> list[str]:
    tempo = f"{song.expected_bpm:g} BPM" if song.expected_bpm else "any tempo"
    facts = [str(song.meter), tempo, song.start, f"responsiveness {song.responsiveness:g}"]
    facts += [f"count of {listed.count}"] if listed.count else []
    facts += map(cue_text, listed.daw_cues)
    facts += [f"from bar {listed.daw_bar} of the project"] if listed.daw_bar else []
    facts += [f"chart of {len(song.chart.bars)} bars"] if song.chart else []
    if takes := len(song.learnt.takes) if song.learnt else 0:
        facts.append(f"learnt from {takes} take{'s' * (takes > 1)}")
    facts += ["follows the form"] if listed.follow_form else []
    facts += [f"then {listed.after}"] if listed.after is not After.STOP else []
    return facts
