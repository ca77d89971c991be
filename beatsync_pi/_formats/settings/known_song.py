"""A listed song with its files read. A module apart, so that other songs load none of this."""

from pathlib import Path

from beatsync_pi._engine.core import Tracker
from beatsync_pi._formats.charts.knowing import Known, know

from .set_list import ListedSong
from .song_files import song_file


def know_listed(listed: ListedSong, folder: Path, tracker: Tracker) -> Known:
    """Never fails: the song plays without a file that cannot be used, and a line says why."""
    return know(
        listed.for_core(tracker),
        song_file(folder, listed.chart) if listed.chart else None,
        song_file(folder, listed.learnt) if listed.learnt else None,
        keep_meter=listed.meter is not None,
    )
