"""Whether two runs are of the same song."""

from collections.abc import Collection
from statistics import median

from beatsync_pi._engine.core import Drum
from beatsync_pi._studio.form.alignment import Alignment, align
from beatsync_pi._studio.form.outlines import Outlines, drums_in, outlines_of
from beatsync_pi._studio.report.observations import PLACES

from .runs import Run

_FARTHEST_TEMPO_RATIO = 1.12
_LEAST_NEAR_SHARE = 0.1  # of the beats that both have
_LEAST_LIKENESS = -0.07
_LEAST_PLACED_SHARE = 0.6  # of the shorter run's beats
_MOST_JUMPS = 2
_BEATS_TO_A_FURTHER_JUMP = 600


class Comparisons:
    """Aligns each pair of runs only once."""

    def __init__(self) -> None:
        self._alignments: dict[tuple[Run, Run], Alignment] = {}

    def alignment(self, run: Run, reference: Run) -> Alignment:
        if (run, reference) not in self._alignments:
            # One may come from two pickups, and the other from a whole electronic kit.
            drums = _drums(run) & _drums(reference) or _drums(run)
            self._alignments[run, reference] = align(
                beat_outlines(run, drums),
                beat_outlines(reference, drums),
                run.meter.beats_per_bar,
                counted=run.counted and reference.counted,
            )
        return self._alignments[run, reference]

    def disagreement(self, run: Run, reference: Run) -> str | None:
        """Why `run` is not of the reference's song, in words. None if it is."""
        if run.meter != reference.meter:
            return f"it is in {run.meter}, and {reference.name} is in {reference.meter}"
        # The later verses of a whole song would all fall on the one that a short run has.
        shorter, longer = sorted([run, reference], key=lambda each: each.beats)
        alignment = self.alignment(shorter, longer)
        is_alike = (
            alignment.likeness >= _LEAST_LIKENESS
            and len(alignment.partners) >= _LEAST_PLACED_SHARE * shorter.beats
        )
        bpm, other_bpm = usual_bpm(run), usual_bpm(reference)
        if max(bpm, other_bpm) > _FARTHEST_TEMPO_RATIO * min(bpm, other_bpm) and not (
            is_alike and _meet_in_tempo(shorter, longer, alignment)
        ):
            return f"it is at {bpm:.0f} BPM, and {reference.name} is at {other_bpm:.0f}"
        if not is_alike:
            return f"too little of its drumming matches {reference.name}"
        cued = len(run.moves) + len(reference.moves)
        if alignment.jumps - cued > _MOST_JUMPS + longer.beats // _BEATS_TO_A_FURTHER_JUMP:
            return f"its sections come in another order than those of {reference.name}"
        return None


def beat_outlines(run: Run, drums: Collection[Drum] = tuple(Drum)) -> Outlines:
    notes = [(note.slot, note.voice) for note in run.notes]
    outlines = outlines_of(notes, range(0, (run.beats + 1) * PLACES, PLACES), drums)
    outlines[list(run.lost)] = 0
    return outlines


def usual_bpm(run: Run) -> float:
    """As it is written."""
    return run.meter.written_bpm(60 / median(filter(None, run.periods_s)))


def _meet_in_tempo(run: Run, reference: Run, alignment: Alignment) -> bool:
    """A band may start as it always does and then run away, or play only the slow part."""
    periods_s = ((run.periods_s[i], reference.periods_s[j]) for j, i in alignment.partners.items())
    near = [max(a, b) < _FARTHEST_TEMPO_RATIO * min(a, b) for a, b in periods_s if a and b]
    return sum(near) > _LEAST_NEAR_SHARE * len(near)


def _drums(run: Run) -> set[Drum]:
    return drums_in([(note.slot, note.voice) for note in run.notes])
