"""Tonight against the rehearsals, bar by bar: the tempo, and what the kick and snare played."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import median

import numpy as np

from beatsync_pi._engine.core import Drum, Learnt
from beatsync_pi._engine.core.learnt import VOICES

from .grid import Grid
from .observations import GHOST, PLACES, QuantisedNote
from .played_form import PlayedForm

_KICK, _SNARE, _GHOST = range(3)  # voices of a learnt song
_VOICES = {Drum.KICK: _KICK, Drum.SNARE: _SNARE, GHOST: _GHOST}
_USUAL_CHANCE, _RARE_CHANCE = 0.75, 0.15
_FEWEST_DIFFERENCES = 3
_DIFFERENT_SHARE = 0.5  # of the notes that were either played or expected


class Rehearsed:
    """Bars count from 0 along what was played. Those that no rehearsal reached are left out."""

    def __init__(
        self,
        form: PlayedForm,
        learnt: Learnt,
        notes: Sequence[QuantisedNote],
        tonight_bpms: Sequence[float],
    ) -> None:
        grid = Grid(learnt.meter, form.chart)
        written = Grid(learnt.meter, learnt.chart)
        chances = np.frombuffer(learnt.chances, np.uint8).reshape(-1, VOICES) / 255
        played = defaultdict(list)
        for _, voice, slot in notes:
            if voice in _VOICES:
                played[grid.bar_at(slot)].append((grid.in_bar(slot), _VOICES[voice]))
        self.takes = len(learnt.takes)
        self.bar_bpms: dict[int, float] = {}
        self.different_bars: list[int] = []
        for bar, written_bar in enumerate(form.written_bars[: len(tonight_bpms)]):
            start, end = written.bar_line(written_bar), written.bar_line(written_bar + 1)
            beats = slice(start // PLACES, math.ceil(end / PLACES))
            if end > len(chances) or not all(learnt.trusts[beats]):
                continue
            bpm = median(learnt.bpms[beats])
            self.bar_bpms[bar] = learnt.meter.written_bpm(bpm)
            if _differs(played[bar], chances[start:end].tolist()):
                self.different_bars.append(bar)
        ratios = [tonight_bpms[bar] / bpm for bar, bpm in self.bar_bpms.items()]
        self.faster_share = median(ratios) - 1 if ratios else None


def _differs(played: Sequence[tuple[int, int]], chances: Sequence[Sequence[float]]) -> bool:
    """A stroke may be a slot out, and a ghost note may stand for a snare stroke or the reverse.
    `played` has slots in the bar and voices, and `chances` a row for each slot."""

    def is_like(slot: int, voice: int, others: Sequence[tuple[int, int]]) -> bool:
        return any(abs(at - slot) <= 1 and (it == _KICK) == (voice == _KICK) for at, it in others)

    cells = [(slot, voice) for slot in range(len(chances)) for voice in _VOICES.values()]
    heard = [(slot, voice) for slot, voice in cells if chances[slot][voice] > _RARE_CHANCE]
    usual = [(at, it) for at, it in heard if it != _GHOST and chances[at][it] > _USUAL_CHANCE]
    firm = [(slot, voice) for slot, voice in played if voice != _GHOST]
    missing = sum(not is_like(*note, played) for note in usual)
    new = sum(not is_like(*note, heard) for note in firm)
    return missing + new >= max(_FEWEST_DIFFERENCES, _DIFFERENT_SHARE * (len(firm) + missing))
