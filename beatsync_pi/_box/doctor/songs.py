"""The charts and learnt songs of the set list in use."""

from pathlib import Path

from beatsync_pi._formats.settings import load_set_list
from beatsync_pi._formats.settings.song_checks import check_songs

from .finding import Finding

_REMEDY = "run: beatsync check"


def examine_songs(folder: Path) -> Finding | None:
    """None for a good list that names no files."""
    loaded = load_set_list(folder, keep_copy=False)
    if loaded.mistake:
        return Finding(str(loaded.mistake), _REMEDY)
    checked = check_songs(loaded.content, folder)
    for each in checked:
        if each.problems:
            return Finding(f"{each.listed.name}: {each.problems[0]}", _REMEDY)
    if any(each.listed.has_files for each in checked):
        return Finding("every chart and learnt song can be used")
    return None
