"""A chart as people type it: a section to a line, as in "verse, 16 bars".

A line with no name goes on with the section. A line's meter lasts for that line, and its tempo
until the next is given. After a ritardando the tempo returns; after an accelerando it stays. A line
with no bars gives the song's meter or tempo from there on, or holds a beat of the bar before it.
"""

import re

from beatsync_pi._engine.core import Chart, Meter, Section, Signature
from beatsync_pi._engine.core.chart import FASTEST_TEMPO, MOST_BARS, MOST_SECTIONS, SLOWEST_TEMPO
from beatsync_pi._engine.errors import UserError

from .chart_line import LAST_BEAT, ChartLine, read_line
from .chart_wording import OPEN_END, chart_as_text, quarters_per_written_beat
from .markers import is_end
from .written_tempos import written_tempos

__all__ = ["MOST_CHARACTERS", "chart_as_text", "chart_from_text"]

MOST_CHARACTERS = 100_000
LONGEST_LINE = 400
UNSTATED_RAMP = 0.2  # of the tempo, for "rit" or "accel" with no figure

_PADDING = " \t\u00a0\u200b\ufeff\x1a,;|"
_PASSED_OVER = re.compile(r'#.*|sep=.?|"?(section|name|part)s?\W+(bars|measures|length)\b\D*', re.I)
_OPEN_END = re.compile(rf"{OPEN_END}\.?|no end|\.\.\.|…", re.IGNORECASE)
_NO_FIRST_TEMPO = 'the song needs a tempo to change from; begin with a line such as "120 bpm"'


def chart_from_text(text: str, meter: Meter, bpm: float | None) -> Chart:
    """`meter` and `bpm` are the set list's, for text that gives none. Raises UserError."""
    if len(text) > MOST_CHARACTERS:
        raise UserError(f"the chart is over {MOST_CHARACTERS:,} characters, which is the limit")
    builder = _Builder(Signature.of(meter), bpm)
    for number, typed in enumerate(re.split(r"\r*\n|\r", text), 1):
        try:
            builder.take(typed.strip(_PADDING))
        except UserError as error:
            raise UserError(f"line {number}: {error}") from None
    return builder.chart()


class _Builder:
    def __init__(self, signature: Signature, bpm: float | None) -> None:
        self._signature = signature
        self._tempo = bpm * quarters_per_written_beat(signature) if bpm else None
        self._bars: list[Signature] = []
        self._end_tick = 0
        self._tempos: list[tuple[float, float]] = []
        self._sections: list[Section] = []
        self._after_holds: set[int] = set()
        self._ends: bool | None = None  # None until a line says

    def take(self, typed: str) -> None:
        if len(typed) > LONGEST_LINE:
            raise UserError(f"it is over {LONGEST_LINE} characters long")
        if not typed or _PASSED_OVER.fullmatch(typed):
            return
        if self._ends is not None:
            raise UserError("it comes after the song's end")
        if _OPEN_END.fullmatch(typed) or is_end(typed):
            self._ends = is_end(typed)
            return
        line = read_line(typed)
        if line.bars == 0 or line.times == 0:
            raise UserError("it has no bars")
        if line.signature:
            line.signature.check()
        if line.bars is None:
            self._take_remark(line)
            return
        for _ in range(line.times or 1):
            self._add(line, line.bars)

    def chart(self) -> Chart:
        if not self._bars:
            raise UserError('the chart has no bars; type a section a line, as in "verse, 16 bars"')
        return Chart(
            tuple(self._bars),
            written_tempos(self._tempos, self._end_tick),
            tuple(self._sections),
            tuple(sorted(self._after_holds)),
            ends=self._ends is not False,
        )

    def _take_remark(self, line: ChartLine) -> None:
        if line.slows is not None or line.times or (line.held_beats and not self._bars):
            raise UserError('say how many bars it is for, as in "2 bars, rit to 90, hold"')
        self._signature = line.signature or self._signature
        self._set_tempo(line.bpm, self._signature)
        self._hold(line.held_beats)

    def _add(self, line: ChartLine, bars: int) -> None:
        signature = line.signature or self._signature
        if len(self._bars) + bars > MOST_BARS:
            raise UserError(f"the song passes {MOST_BARS} bars, which is the limit")
        if line.name:
            if len(self._sections) == MOST_SECTIONS:
                raise UserError(f"the song passes {MOST_SECTIONS} sections, which is the limit")
            self._sections.append(Section(len(self._bars), line.name))
        self._set_tempo(line.bpm, signature)
        if self._tempo:
            self._tempos.append((self._end_tick, self._tempo))
        if line.slows is not None:
            self._ramp(line, signature, bars * signature.beats)
        self._bars += bars * [signature]
        self._end_tick += bars * signature.ticks
        self._hold(line.held_beats)

    def _set_tempo(self, bpm: float | None, signature: Signature) -> None:
        if bpm is None:
            return
        if self._bars and not self._tempo:
            raise UserError(_NO_FIRST_TEMPO)
        self._tempo = _tempo_of(bpm, signature)

    def _ramp(self, line: ChartLine, signature: Signature, beats: int) -> None:
        """Evenly, from the line's first beat to its last."""
        if not (first := self._tempo):
            raise UserError(_NO_FIRST_TEMPO)
        from_bpm = first / quarters_per_written_beat(signature)
        unstated_bpm = from_bpm * (1 - UNSTATED_RAMP if line.slows else 1 + UNSTATED_RAMP)
        last = _tempo_of(unstated_bpm if line.ramp_bpm is None else line.ramp_bpm, signature)
        if last != first and (last < first) != line.slows:
            way = "rit must go below" if line.slows else "accel must go above"
            raise UserError(f"{way} the tempo there, which is {from_bpm:g} bpm")
        for beat in range(beats):
            share = beat / (beats - 1) if beats > 1 else 1
            tick = self._end_tick + beat * signature.ticks_per_beat
            self._tempos.append((tick, first + share * (last - first)))
        self._tempo = first if line.slows else last

    def _hold(self, beats: list[int]) -> None:
        for beat in beats:
            bar = self._bars[-1]
            if beat > bar.beats:
                raise UserError(f"a bar of {bar} has no beat {beat} to hold")
            beats_after = 0 if beat == LAST_BEAT else bar.beats - beat
            self._after_holds.add(self._end_tick - beats_after * bar.ticks_per_beat)


def _tempo_of(bpm: float, signature: Signature) -> float:
    quarters = quarters_per_written_beat(signature)
    if not SLOWEST_TEMPO <= round(bpm * quarters, 2) <= FASTEST_TEMPO:
        slowest, fastest = SLOWEST_TEMPO / quarters, FASTEST_TEMPO / quarters
        raise UserError(f"{bpm:g} bpm is not within {slowest:.4g} to {fastest:.4g}")
    return bpm * quarters
