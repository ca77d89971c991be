"""From rehearsals that lie on one grid to what the box may expect of the song."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from beatsync_pi._engine.core import Chart, Drum, Learnt, Meter
from beatsync_pi._engine.core.learnt import SLOTS_PER_BEAT, VOICES
from beatsync_pi._studio.report.observations import GHOST, QuantisedNote

_LANES = {Drum.KICK: 0, Drum.SNARE: 1, GHOST: 2, Drum.TOM: 3, Drum.CYMBAL: 3, Drum.CRASH: 3}


class Rehearsal(NamedTuple):
    """One take, moved onto the song's own beats. Beats and slots count from its first downbeat."""

    name: str
    notes: Sequence[QuantisedNote]
    periods_s: Sequence[float | None]  # of each beat; None if it is held, or the take lacks it
    has_beat: Sequence[bool]  # whether the take has that beat of the song


def learn_habits(meter: Meter, chart: Chart, rehearsals: Sequence[Rehearsal]) -> Learnt:
    """Every rehearsal has an entry for each beat of the song."""
    beats = len(rehearsals[0].periods_s)
    played = np.zeros((len(rehearsals), beats * SLOTS_PER_BEAT, VOICES))
    for take, rehearsal in zip(played, rehearsals, strict=True):
        for _, voice, slot in rehearsal.notes:
            if 0 <= slot < len(take) and voice in _LANES:
                take[slot, _LANES[voice]] = 1
    takes = np.repeat(np.sum([each.has_beat for each in rehearsals], axis=0), SLOTS_PER_BEAT)
    chances = played.sum(axis=0) / np.maximum(takes, 1)[:, None]
    periods_s = np.array([each.periods_s for each in rehearsals], float)
    known = ~np.isnan(periods_s)
    mean_s = np.nansum(periods_s, axis=0) / np.maximum(known.sum(axis=0), 1)
    bpms = 60 / np.where(mean_s > 0, mean_s, np.nanmedian(periods_s))
    return Learnt(
        meter,
        chart,
        takes=tuple(each.name for each in rehearsals),
        bpms=tuple(np.round(bpms, 2).tolist()),
        habits=(1.0,) * beats,
        trusts=(0.5,) * beats,
        chances=np.round(255 * np.minimum(chances, 1)).astype(np.uint8).tobytes(),
    )
