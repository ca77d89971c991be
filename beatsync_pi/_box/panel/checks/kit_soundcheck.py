"""The soundcheck of an electronic kit, which learns the notes of its kick, snare and hi-hat.

A kit that is understood already changes nothing, and neither does a check that finds a problem.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations

from beatsync_pi._box.panel.control import Outcome
from beatsync_pi._box.panel.status import Prompt
from beatsync_pi._box.protocol import HeardNote, Report
from beatsync_pi._engine.core import Drum
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.midi.drum_notes import DrumNotes, Notes, listed

from .check import Check, CheckResult
from .turns import TITLE, Turns

_NAMES = {"kick": "kick", "snare": "snare", "hat": "hi-hat"}
_NEEDED = ("kick", "snare")  # triggers on an acoustic kit leave out the hi-hat
_FEWEST_HITS = 2  # one is a slip of the stick
_CROSSTALK_SHARE = 0.4  # of the turn's hardest hit: anything softer was shaken, not struck


class KitSoundcheck(Check):
    def __init__(self, known: DrumNotes, keep: Callable[[DrumNotes], None], now_s: float) -> None:
        """`keep` puts notes to use, and raises UserError if it cannot also store them."""
        self._known, self._keep = known, keep
        self._turns: Turns[HeardNote] = Turns(list(_NAMES.values()), now_s)

    @property
    def prompt(self) -> Prompt:
        return self._turns.prompt()

    def hear(self, report: Report) -> None:
        if isinstance(report, HeardNote):
            self._turns.add(report)

    def advance(self, now_s: float) -> CheckResult | None:
        if not self._turns.advance(now_s):
            return None
        hits = dict(zip(_NAMES, map(_struck_notes, self._turns.heard), strict=True))
        for note, drum in self._known.drum_of_note.items():
            if drum is Drum.HAT_PEDAL:  # the foot works it while the stick plays
                del hits["hat"][note]
        return _problem(hits) or self._learn(_share_out(hits))

    def _learn(self, heard: dict[str, Notes]) -> CheckResult:
        news = {}
        for pad, notes in heard.items():
            known = set(self._known.notes_of(pad))
            if not known.issuperset(notes):
                # A pad that was partly known keeps the zones that were not struck this time.
                zones = known.difference(*heard.values()) if known.intersection(notes) else set()
                news[pad] = tuple(sorted(zones.union(notes)))
        verdicts = {pad: "learned" if pad in news else "good" for pad in heard}
        brief = [f"{_NAMES[pad].capitalize()} {verdicts.get(pad, 'not heard')}" for pad in _NAMES]
        lines = [f"{_NAMES[pad]}: {verdicts[pad]}, sends {listed(heard[pad])}" for pad in heard]
        headline = "ALL GOOD"
        try:
            self._keep(self._known.overridden_by(DrumNotes(**news)))
        except UserError as error:
            headline = "NOT SAVED"
            lines.append(f"the notes are in use but not saved: {error}")
        return CheckResult(Prompt(TITLE, headline, tuple(brief)), Outcome(True, tuple(lines)))


def _struck_notes(turn: Sequence[HeardNote]) -> Counter[int]:
    softest = _CROSSTALK_SHARE * max((hit.velocity for hit in turn), default=0)
    hits = Counter(hit.note for hit in turn if hit.velocity >= softest)
    return Counter({note: times for note, times in hits.items() if times >= _FEWEST_HITS})


def _share_out(hits: dict[str, Counter[int]]) -> dict[str, Notes]:
    """A note that came in two turns goes to the one that it leads, or else that had more of it."""

    def owner(note: int) -> str:
        return max(hits, key=lambda pad: (_main_note(hits[pad]) == note, hits[pad][note]))

    return {
        pad: tuple(sorted(note for note in notes if owner(note) == pad))
        for pad, notes in hits.items()
        if notes
    }


def _main_note(hits: Counter[int]) -> int | None:
    return max(hits, key=hits.__getitem__, default=None)


def _problem(hits: dict[str, Counter[int]]) -> CheckResult | None:
    if dead := [pad for pad in _NEEDED if not hits[pad]]:
        brief = tuple(f"{pad.capitalize()} {'dead' if pad in dead else 'good'}" for pad in _NEEDED)
        cause = "; ".join(f"{pad} is dead: check its pad and cable" for pad in dead)
        return CheckResult(Prompt(TITLE, "PROBLEM", brief), Outcome(False, (cause,)))
    for pad, other in combinations(hits, 2):
        if (note := _main_note(hits[pad])) == _main_note(hits[other]):
            both = f"{_NAMES[pad]} and {_NAMES[other]}"
            prompt = Prompt(TITLE, "PROBLEM", (both.capitalize(), "send the same note"))
            cause = f"{both} both send note {note}: hit only the drum that is asked for"
            return CheckResult(prompt, Outcome(False, (cause,)))
    return None
