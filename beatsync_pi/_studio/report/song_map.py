"""A song's sections, and how each went tonight."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from beatsync_pi._engine.core import Section
from beatsync_pi._studio.form.sections import find_sections

from .observations import QuantisedNote
from .rehearsed import Rehearsed
from .song_log import SongLog, as_text

_BEFORE_ANY_SECTION = "(opening)"


class PlayedSection(NamedTuple):
    name: str
    bars: range  # from 0
    bpm: float | None  # the median of its bars; None if it is only the song's last stroke
    rehearsed_bpm: float | None


class SongMap:
    """The sections are the chart's or the learnt song's. If neither has any they are found in the
    playing, but a song that is all of a piece has none."""

    def __init__(
        self, log: SongLog, notes: Sequence[QuantisedNote], bars: int, bar_bpms: Sequence[float]
    ) -> None:
        form = log.form
        starts = [each for each in form.chart.sections if each.bar < bars] if form else []
        self.is_written = bool(starts and form and not form.is_found)
        self.is_learnt = bool(starts) and not self.is_written
        if not starts:
            lines = [log.grid.bar_line(bar) for bar in range(bars + 1)]
            inside = [(slot, voice) for _, voice, slot in notes if 0 <= slot < lines[-1]]
            found = find_sections(inside, lines)
            starts = list(found) if len(found) > 1 else []
        self.markers = tuple(Section(bar, as_text(name)) for bar, name in starts)
        self.rehearsed = (
            Rehearsed(form, form.learnt, notes, bar_bpms) if form and form.learnt else None
        )

        marked = list(self.markers)
        if marked and marked[0].bar > 0:
            marked.insert(0, Section(0, _BEFORE_ANY_SECTION))
        rehearsed_bpms = self.rehearsed.bar_bpms if self.rehearsed else {}
        self.sections = [
            PlayedSection(
                name,
                range(start, stop),
                _typical(bar_bpms[start:stop]),
                _as_rehearsed(rehearsed_bpms, range(start, min(stop, len(bar_bpms)))),
            )
            for (start, name), (stop, _) in pairwise([*marked, Section(bars, "")])
        ]


def _as_rehearsed(bpms: Mapping[int, float], bars: range) -> float | None:
    """A few of a section's bars are no measure of it."""
    known = [bpms[bar] for bar in bars if bar in bpms]
    return median(known) if 2 * len(known) > len(bars) else None


def _typical(bpms: Sequence[float]) -> float | None:
    return median(bpms) if bpms else None
