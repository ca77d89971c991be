"""Learning a song from a take, together with those that it was learnt from before."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from beatsync_pi._engine.core.learnt import MOST_TAKES
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.charts.learnt_file import read_learnt
from beatsync_pi._formats.settings import ListedSong, load_set_list
from beatsync_pi._formats.settings.song_files import song_file
from beatsync_pi._formats.settings.song_store import SongFileKind
from beatsync_pi._formats.takes import ListedTake, list_takes
from beatsync_pi._formats.takes.folder import file_name
from beatsync_pi._formats.takes.keeping import keep_take

from .background import Background
from .json_body import member, optional_member, read_json
from .panel_client import require_stopped
from .set_list import SetListEditor
from .song_files import ChosenSong, attach, choose_song, without_folder
from .takes import Takes


class Learning:
    def __init__(
        self, folder: Path, set_list: SetListEditor, takes: Takes, background: Background
    ) -> None:
        self._folder, self._set_list = folder.absolute(), set_list
        self._takes, self._background = takes, background

    def learn(self) -> dict[str, object]:
        body = read_json()
        take = self._takes.find(str(member(body, "number", int)))
        chosen = choose_song(self._folder, member(body, "song", int), member(body, "revision", str))
        earlier = () if optional_member(body, "afresh", bool) else self._learnt_from(chosen.song)
        require_stopped("learning waits until the box is stopped: press RESET")
        try:
            with self._background.turn("a song is being learnt") as scratch:
                lines = self._learn(chosen, take, earlier, scratch / "song.learnt")
        except OSError as error:
            raise UserError(f"cannot learn the song: {error.strerror}") from None
        except UserError as error:
            raise type(error)(self._in_brief(str(error), take)) from None
        return {"lines": [self._in_brief(line, take) for line in lines]}

    def _learn(
        self, chosen: ChosenSong, take: ListedTake, earlier: Sequence[str], output: Path
    ) -> list[str]:
        takes, notes = self._with_earlier_takes(earlier, take)
        paths = [str(each.path.absolute()) for each in takes]
        printed = self._background.run(
            ["learn", *paths, *self._flags(chosen.song), "--out", str(output)],
            len(takes),
            lambda: require_stopped("learning gave way to a song, and nothing was changed"),
        )
        used = read_learnt(output).takes
        if not any(_is_called(take, name) for name in used):
            raise _left_out(take, printed)
        with self._set_list.lock:
            attach(self._folder, self._as_now(chosen), SongFileKind.LEARNT, output.read_bytes())
        for each in takes:
            try:
                if any(_is_called(each, name) for name in used):
                    keep_take(each)
            except UserError as error:
                notes.append(f"Take {each.number} may be dropped for room: {error}")
        return [line for line in printed if str(output) not in line] + notes

    def _learnt_from(self, song: ListedSong) -> Sequence[str]:
        if song.learnt:
            with suppress(UserError):  # a damaged file is replaced
                return read_learnt(song_file(self._folder, song.learnt)).takes
        return ()

    def _with_earlier_takes(
        self, names: Sequence[str], take: ListedTake
    ) -> tuple[list[ListedTake], list[str]]:
        """The new one goes last, so that a take of the wrong song cannot oust the right ones."""
        there = list_takes(take.path.parent)[::-1] if names else []
        notes = [
            f"Left out {name}: it is no longer on the box"
            for name in names
            if not any(_is_called(each, name) for each in there)
        ]
        earlier = [
            each
            for each in there
            if each.path != take.path and any(_is_called(each, name) for name in names)
        ]
        while len(earlier) >= MOST_TAKES:
            oldest = earlier.pop(0).path.stem
            notes.append(f"Left out {oldest}: a song is learnt from up to {MOST_TAKES} takes")
        return [*earlier, take], notes

    def _flags(self, song: ListedSong) -> list[str]:
        chart = song_file(self._folder, song.chart) if song.chart else None
        flags = {"chart": chart, "bpm": song.bpm, "meter": song.meter}
        return [f"--{flag}={value}" for flag, value in flags.items() if value]

    def _as_now(self, chosen: ChosenSong) -> ChosenSong:
        """The list may have been edited meanwhile."""
        songs = load_set_list(self._folder).content.songs
        places = [place for place, song in enumerate(songs) if song.name == chosen.song.name]
        if not places:
            raise UserError("the song left the set list while it was being learnt")
        return choose_song(self._folder, min(places, key=lambda at: abs(at - chosen.place)), None)

    def _in_brief(self, line: str, take: ListedTake) -> str:
        takes_folder = f"{take.path.parent.absolute()}{os.sep}"
        return without_folder(line.replace(takes_folder, ""), self._folder)


def _left_out(take: ListedTake, printed: Sequence[str]) -> UserError:
    lines = (line for line in printed if line.startswith("Left out") and take.path.name in line)
    return UserError(
        f"{next(lines, f'Left out take {take.number}')}. Nothing was changed. "
        "If the song has a new arrangement, tick “Start afresh” and learn again"
    )


def _is_called(take: ListedTake, name: str) -> bool:
    """Keeping a take adds to the end of its file's name, so only the beginning is compared."""
    return name.startswith((take.path.stem, Path(file_name(take.number, take.name)).stem))
