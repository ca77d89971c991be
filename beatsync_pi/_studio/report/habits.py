"""What a song's drummer plays where, and how early, late and loosely: learnt from all of it."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from beatsync_pi._engine.core import Drum, Meter

from .notes import GHOST, PLACES, VOICES, Observation

# How often drummers play each place of a beat, against the beat itself.
_USUAL_IN_TWO = (1, 0.003, 0.02, 0.2, 0.06, 0.003, 0.5, 0.006, 0.1, 0.2, 0.02, 0.003)
_USUAL_IN_THREE = (1, 0.003, 0.1, 0.003, 0.4, 0.003, 0.1, 0.003, 0.5, 0.003, 0.1, 0.003)
_USUAL_WORTH_NOTES = 10.0
_PLACE_WORTH_NOTES = 0.35  # as a share of the voice's notes: fills go where the pattern does not
_ONE_OFF_NOTES = 0.7  # taken off each count, or a misplaced note would vouch for itself

_USUAL_SCATTER_S = {
    Drum.KICK: 0.012,
    Drum.SNARE: 0.010,
    Drum.TOM: 0.016,
    Drum.CYMBAL: 0.010,
    Drum.CRASH: 0.013,
    Drum.HAT_PEDAL: 0.016,
    GHOST: 0.013,
}
_SCATTER_WORTH_NOTES = 20
_FITTED_AWAY = 1.2  # the beats bend towards the notes, which hides some of their variance
_WIDEST_MISS_S = 0.045
_LEAN_WORTH_NOTES = 4.0
_ON_BEAT_LEAN_WORTH_NOTES = 8.0


def usual_odds(meter: Meter) -> Sequence[float]:
    return _USUAL_IN_THREE if meter.compound else _USUAL_IN_TWO


class Pattern:
    """How many notes each voice plays in each slot of a bar, on average."""

    def __init__(self, notes: Sequence[Observation], slots: Sequence[int], meter: Meter) -> None:
        self.bar_slots = PLACES * meter.beats_per_bar
        bars = len({slot // self.bar_slots for slot in slots}) or 1
        played: list[list[int]] = [[] for _ in range(VOICES)]
        for note, slot in zip(notes, slots, strict=True):
            played[note.voice].append(slot % self.bar_slots)
        usual = usual_odds(meter)
        any_voice = _shares([slot % PLACES for slot in slots], usual, _USUAL_WORTH_NOTES)
        rates = []
        for own in played:
            worth = _USUAL_WORTH_NOTES + _PLACE_WORTH_NOTES * len(own)
            by_place = _shares([slot % PLACES for slot in own], any_voice, worth)
            by_slot = _shares(own, by_place * meter.beats_per_bar, worth)
            rates.append([share * max(len(own), 1) / bars for share in by_slot])
        self.log_rates = [[math.log(rate) for rate in voice] for voice in rates]
        self.notes_per_beat = len(notes) / bars / meter.beats_per_bar


def _shares(seen: Sequence[int], expected: Sequence[float], worth: float) -> list[float]:
    """The share of `seen` at each index, drawn towards `expected` as if by `worth` more."""
    counts, scale = Counter(seen), worth / sum(expected)
    weights = [
        max(counts[index] - _ONE_OFF_NOTES, 0) + scale * each for index, each in enumerate(expected)
    ]
    total = sum(weights)
    return [weight / total for weight in weights]


class Microtiming:
    """Each voice's lean at each place of the beat, which includes swing, and its scatter."""

    def __init__(self) -> None:
        self.leans_s = [[0.0] * PLACES for _ in range(VOICES)]
        self._scatters_s = [_USUAL_SCATTER_S[voice] for voice in range(VOICES)]

    def lean_s(self, note: Observation, slot: int) -> float:
        return self.leans_s[note.voice][slot % PLACES]

    def scatter_s(self, note: Observation) -> float:
        return self._scatters_s[note.voice] * note.looseness

    def learn(
        self, notes: Sequence[Observation], slots: Sequence[int], lates_s: Sequence[float]
    ) -> None:
        seen: defaultdict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
        for note, slot, late_s in zip(notes, slots, lates_s, strict=True):
            seen[note.voice, slot % PLACES].append((late_s, note.looseness))
        squares: list[list[float]] = [[] for _ in range(VOICES)]
        for (voice, place), group in seen.items():
            worth = _LEAN_WORTH_NOTES if place else _ON_BEAT_LEAN_WORTH_NOTES
            lean_s = sum(late_s / loose**2 for late_s, loose in group) / (
                worth + sum(1 / loose**2 for _, loose in group)
            )
            self.leans_s[voice][place] = lean_s
            squares[voice] += (
                min(abs(late_s - lean_s) / loose, _WIDEST_MISS_S) ** 2 for late_s, loose in group
            )
        # Leans and beats can trade off. The beat is where the notes on it are, whatever the swing.
        on_beat = [note for note, slot in zip(notes, slots, strict=True) if slot % PLACES == 0]
        shared_s = sum(self.lean_s(note, 0) for note in on_beat) / (len(on_beat) or 1)
        for voice, place in seen:
            self.leans_s[voice][place] -= shared_s
        for voice, own in enumerate(squares):
            total = _FITTED_AWAY * sum(own) + _SCATTER_WORTH_NOTES * _USUAL_SCATTER_S[voice] ** 2
            self._scatters_s[voice] = math.sqrt(total / (len(own) + _SCATTER_WORTH_NOTES))
