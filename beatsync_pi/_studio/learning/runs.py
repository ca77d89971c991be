"""Each time through a song that a recording holds, as hindsight hears it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from beatsync_pi._engine.core import Chart, Meter, Song
from beatsync_pi._engine.core.chart import MOST_BARS
from beatsync_pi._engine.core.learnt import MOST_BEATS
from beatsync_pi._engine.errors import UserError
from beatsync_pi._studio.report.choosing import SongLogs
from beatsync_pi._studio.report.hindsight import look_back
from beatsync_pi._studio.report.observations import QuantisedNote
from beatsync_pi._studio.report.song_log import SongLog

FEWEST_BARS = 4


@dataclass(frozen=True, eq=False)
class Run:
    """Beats and slots count from its own first downbeat."""

    name: str
    meter: Meter
    notes: Sequence[QuantisedNote]
    periods_s: Sequence[float | None]  # of each beat; None if it is held
    counted: bool = True  # if not, its first bar may be any of the song's
    chart: Chart | None = None
    source: int = 0  # the runs of one recording share this number
    lost: frozenset[int] = frozenset()  # the beats in a hole of a take
    # For each repeat or cut that was cued: from which beat on, and how far ahead of the song's
    # beats the run's then are. None if by part of a beat, as after a bar of 7/8 in 4/4.
    moves: Mapping[int, int | None] = field(default_factory=dict)

    @property
    def beats(self) -> int:
        return len(self.periods_s)

    def song_beat(self, beat: int) -> int | None:
        """Going only by the count, and the moves that were cued."""
        ahead = self.moves.get(max((each for each in self.moves if each <= beat), default=0), 0)
        return None if ahead is None else beat - ahead


class LeftOut(NamedTuple):
    name: str
    reason: str


def beats_in(chart: Chart, meter: Meter) -> int:
    return -(-chart.bar_lines[-1] // meter.ticks_per_beat)


def check_length(what: str, bars: int, beats: int) -> None:
    if bars > MOST_BARS or beats > MOST_BEATS:
        raise UserError(
            f"{what} is too long to learn: the limits are {MOST_BARS} bars and {MOST_BEATS} beats"
        )


def runs_in(
    logs: SongLogs, *, may_listen: bool, source: int = 0, numbers: Sequence[int] = ()
) -> Iterator[Run | LeftOut]:
    """One for each of a recording's songs or, if it has several, for each of those `numbers`."""
    recording, count = logs.recording, len(logs.spans)
    holes_s = recording.take.holes_s if recording.take else []
    for number in numbers if numbers and count > 1 else range(1, count + 1):
        name = str(recording.path) + (f", song {number}" if count > 1 else "")
        try:
            run = _run_of(logs.log(number, may_listen=may_listen), logs.song, holes_s)
        except UserError as error:
            yield LeftOut(name, str(error))
        else:
            yield replace(run, name=name, source=source)


def _run_of(log: SongLog, song: Song, holes_s: Sequence[tuple[float, float]]) -> Run:
    per_bar = log.meter.beats_per_bar
    check_length("it", 0, len(log.clock))  # before the slow part
    hindsight = look_back(log)
    spans_s = list(pairwise(hindsight.beats_s))
    chart = song.form if log.form and not log.form.is_found else None
    check_length("it", len(chart.bars) if chart else -(-len(spans_s) // per_bar), len(spans_s))
    if len(spans_s) < FEWEST_BARS * per_bar:
        raise UserError(f"it is shorter than {FEWEST_BARS} bars")
    held = {beat for pause in hindsight.pauses for beat in pause}
    if held.issuperset(range(len(spans_s))):
        raise UserError("every beat of it is held")
    return Run(
        log.title,
        log.meter,
        hindsight.quantised,
        periods_s=[None if beat in held else b - a for beat, (a, b) in enumerate(spans_s)],
        counted=log.from_first_bar,
        chart=chart,
        lost=frozenset(
            beat
            for from_s, to_s in holes_s
            for beat, (start_s, end_s) in enumerate(spans_s)
            if from_s < end_s and start_s < to_s
        ),
        moves=_moves(log, song, hindsight.first_beat),
    )


def _moves(log: SongLog, song: Song, first_beat: int) -> dict[int, int | None]:
    if log.from_first_bar and first_beat > 0 and not log.form:
        return {0: -first_beat}  # hindsight left out the bars before the drums came in
    moves: dict[int, int | None] = {}
    for jump in log.form.jumps if log.form else ():
        tick = song.ruler.bar_line(jump.to_bar) + jump.ticks_ahead
        beats, rest = divmod(jump.ticks_ahead, log.meter.ticks_per_beat)
        moves[tick // log.meter.ticks_per_beat] = None if rest else beats
    return moves
