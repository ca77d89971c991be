"""The soundcheck of pickups: a few hits on the kick, a pause, and a few on the snare.

A clipped input does not show how loud it really is, so its gain is cut and the hits are asked for
again. Any other level is put right in one step. On one input, good hits also teach the two sounds.
"""

from collections.abc import Callable, Sequence

from beatsync_pi._box.panel.control import Outcome
from beatsync_pi._box.panel.status import Prompt
from beatsync_pi._box.protocol import HeardStroke, Report
from beatsync_pi._engine.errors import UserError

from .check import Check, CheckResult
from .gain import Gain
from .levels import Heard, Verdict, decibels, judge
from .teaching import Teacher
from .turns import TITLE, Turns

DRUM_NAMES = ("kick", "snare")
SIDES = (0, 1)
TARGET_DB, NEAR_ENOUGH_DB = -10.0, 3.0
CUT_WHEN_CLIPPING_DB = -12.0
MOST_ROUNDS = 4

_REMEDIES = {
    Verdict.DEAD: "check its pickup and cable",
    Verdict.SWAPPED: "swap the two cables",
    Verdict.CLIPPING: "turn its gain down",
    Verdict.QUIET: "turn its gain up, or move its pickup",
}


class Soundcheck(Check):
    def __init__(
        self,
        gains: Sequence[Gain],
        store_gains: Callable[[list[float]], None],
        teacher: Teacher,
        now_s: float,
    ) -> None:
        """`gains` has one for each input, or is empty if the card has no such control."""
        self._gains, self._store_gains = gains, store_gains
        self._teacher = teacher
        self._round = 1
        self._turns: Turns[HeardStroke] = Turns(DRUM_NAMES, now_s)

    @property
    def prompt(self) -> Prompt:
        return self._turns.prompt(TITLE if self._round == 1 else "Gain cut, once more")

    def hear(self, report: Report) -> None:
        if isinstance(report, HeardStroke):
            self._turns.add(report)

    def advance(self, now_s: float) -> CheckResult | None:
        try:
            return self._end_round(now_s) if self._turns.advance(now_s) else None
        except UserError as error:  # the card has gone
            return CheckResult(Prompt(TITLE, "NO CARD"), Outcome(False, (str(error),)))

    def _end_round(self, now_s: float) -> CheckResult | None:
        strokes = [stroke for turn in self._turns.heard for stroke in turn if stroke.peaks]
        if not strokes:
            return _result([Verdict.DEAD for _ in SIDES], [], [])
        shared = len(strokes[0].peaks) == 1
        inputs = (0, 0) if shared else SIDES
        heard = [
            Heard(self._peak_db(side, inputs[side]), self._peak_db(1 - side, inputs[side]))
            for side in SIDES
        ]
        verdicts = judge(heard, shared=shared)
        leaders = [max(SIDES, key=heard.__getitem__)] if shared else SIDES  # the louder drum
        changes_db = [0.0, 0.0]
        for index, (gain, side) in enumerate(zip(self._gains, leaders, strict=False)):
            changes_db[index] = _adjust(gain, heard[side], verdicts[side])
        for side in SIDES:
            if verdicts[side] is not Verdict.CLIPPING:
                heard[side] = heard[side].louder_by(changes_db[inputs[side]])
            elif changes_db[inputs[side]] and self._round < MOST_ROUNDS:
                self._round += 1
                self._turns = Turns(DRUM_NAMES, now_s)
                return None
        result = _result(judge(heard, shared=shared), heard, self._keep_gains())
        if not (shared and result.outcome.ok):
            return result
        headline, brief, line = self._teacher.teach(self._turns.heard)
        outcome = Outcome(True, (*result.outcome.lines, line))
        return CheckResult(Prompt(TITLE, headline, brief), outcome)

    def _keep_gains(self) -> list[str]:
        if not (gains_db := [gain.db for gain in self._gains]):
            return []
        told = "gain: " + " and ".join(f"{db:+g} dB" for db in gains_db)
        try:
            self._store_gains(gains_db)
        except UserError as error:
            return [f"{told}, in use but not saved: {error}"]
        return [told]

    def _peak_db(self, turn: int, input_index: int) -> float:
        peaks = (each.peaks[input_index] for each in self._turns.heard[turn])
        return decibels(max(peaks, default=0))


def _adjust(gain: Gain, heard: Heard, verdict: Verdict) -> float:
    """Returns the change that the card made."""
    wanted_db = CUT_WHEN_CLIPPING_DB if verdict is Verdict.CLIPPING else TARGET_DB - heard.own_db
    if verdict in (Verdict.DEAD, Verdict.SWAPPED) or abs(wanted_db) < NEAR_ENOUGH_DB:
        return 0
    before_db = gain.db
    gain.set(before_db + wanted_db)
    return gain.db - before_db


def _result(verdicts: list[Verdict], heard: list[Heard], notes: list[str]) -> CheckResult:
    brief, full, problems = [], [], []
    for side, verdict in enumerate(verdicts):
        name = DRUM_NAMES[side]
        brief.append(f"{name.title()} {verdict}")
        full.append(f"{name}: {verdict}" + (f", peak {heard[side].own_db:.0f} dB" if heard else ""))
        if verdict is not Verdict.GOOD:
            problems.append(f"{name} is {verdict}: {_REMEDIES[verdict]}")
    prompt = Prompt(TITLE, "PROBLEM" if problems else "ALL GOOD", tuple(brief))
    why_not = ["; ".join(problems)] if problems else []
    return CheckResult(prompt, Outcome(not problems, (*full, *notes, *why_not)))
