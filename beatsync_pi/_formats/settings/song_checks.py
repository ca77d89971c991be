"""What would not work in a well-formed set list: its files, and the keys that need them."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from beatsync_pi._engine.core import Song, Tracker
from beatsync_pi._engine.section_cues import section_key

from .daw_project import LAST_TICK, signature_at
from .known_song import know_listed
from .set_list import After, ListedSong, SetList
from .values import shown


class CheckedSong(NamedTuple):
    listed: ListedSong
    song: Song  # with what could be read of its files
    problems: list[str]
    doubt: str | None  # about something that may be meant


def check_songs(set_list: SetList, folder: Path) -> list[CheckedSong]:
    known = [(each, know_listed(each, folder, Tracker.RIVALS)) for each in set_list.songs]
    in_project = [(listed, each.song) for listed, each in known if listed.daw_bar]
    return [
        CheckedSong(
            listed,
            each.song,
            each.problems or list(_unworkable(listed, each.song)),
            _doubt_of_bar(listed, in_project),
        )
        for listed, each in known
    ]


def _unworkable(listed: ListedSong, song: Song) -> Iterator[str]:
    form = song.form
    if listed.after is not After.STOP and not (form and form.ends):
        yield f'after = "{listed.after}" needs a chart with an end, or the song only ends by RESET'
    if listed.follow_form and not song.learnt:
        yield "follow_form needs a learnt song"
    names = list(dict.fromkeys(name for _, name in form.sections)) if form else []
    if not names and (listed.section_cues or (listed.follow_form and song.learnt)):
        key = "section_cues" if listed.section_cues else "follow_form"
        yield f"{key} needs sections, and the song has none"
    elif names:
        for cued in dict.fromkeys(section for section, _ in listed.section_cues):
            if section_key(cued) not in map(section_key, names):
                yield f"there is no section {shown(cued)} to cue; it has {', '.join(names)}"
    if listed.daw_meters and not listed.daw_bar:
        yield "daw_meters needs daw_bar"
    if listed.daw_bar and form and song.daw_start_tick + form.bar_lines[-2] > LAST_TICK:
        yield "it runs past the last position that MIDI can send, which is in bar 1024 of 4/4"


def _doubt_of_bar(listed: ListedSong, in_project: list[tuple[ListedSong, Song]]) -> str | None:
    """A bar's place rests on the length of every bar before it, in other songs too."""
    for other, song in in_project:
        first = other.daw_bar or 1
        bars = len(song.form.bars) if song.form else 1
        for bar in range(first, min(first + bars, listed.daw_bar or 0)):
            played = song.ruler.signature(bar - first)
            if played.ticks != (assumed := signature_at(bar, listed.daw_meters)).ticks:
                return (
                    f"daw_bar takes bar {bar} of the project for {assumed}, but {shown(other.name)}"
                    f" has {played} there; if the project does too, say so in daw_meters"
                )
    return None
