"""Rewriting the files in use, so that a release of version 1 finds no fault and can edit them."""

import os
from pathlib import Path
from typing import Any

from beatsync_pi._engine.core import Tracker

from .editing import rewrite
from .folder import SET_LIST
from .formats import Format, read_as_written, read_text
from .known_song import know_listed
from .set_list import ListedSong
from .version_1 import as_version_1


def prepare_rollback(form: Format[Any], folder: Path) -> bool:
    """True if the file had to be changed. It means the same to this release afterwards."""
    path = form.find(folder)
    if not os.path.lexists(path):
        return False
    content = form.parse(read_text(path).text, path)
    if as_version_1(written := read_as_written(path).text) == written:
        return False
    implied = [_implied(song, folder) for song in content.songs] if form is SET_LIST else []
    rewrite(form, folder, lambda text: as_version_1(text, implied), None)
    return True


def _implied(listed: ListedSong, folder: Path) -> list[str]:
    """The meter and tempo that only its files give, which the older release does not read."""
    if not listed.has_files:
        return []
    song, statements = know_listed(listed, folder, Tracker.RIVALS).song, []
    if listed.meter is None and song.form:
        statements.append(f'meter = "{song.meter}"')
    if listed.bpm is None and song.expected_bpm:
        statements.append(f"bpm = {song.expected_bpm:g}")
    return statements
