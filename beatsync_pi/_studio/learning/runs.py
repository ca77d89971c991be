"""One time through a song, as hindsight hears it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from beatsync_pi._engine.core import Chart, Meter, Song
from beatsync_pi._studio.replay.recording import Recording
from beatsync_pi._studio.report.choosing import chosen_log
from beatsync_pi._studio.report.hindsight import look_back
from beatsync_pi._studio.report.observations import QuantisedNote
from beatsync_pi._studio.report.replayed import Progress


class Run(NamedTuple):
    """Beats and slots count from its own first downbeat."""

    name: str
    meter: Meter
    chart: Chart | None
    notes: Sequence[QuantisedNote]
    periods_s: Sequence[float | None]  # of each beat; None if it is held


def run_in(recording: Recording, song: Song, progress: Progress, *, may_listen: bool) -> Run:
    log = chosen_log(recording, song, 1, progress, may_listen=may_listen)
    hindsight = look_back(log)
    held = {beat for pause in hindsight.pauses for beat in pause}
    periods_s = [
        None if beat in held else end_s - start_s
        for beat, (start_s, end_s) in enumerate(pairwise(hindsight.beats_s))
    ]
    return Run(log.title, song.meter, song.chart, hindsight.quantised, periods_s)
