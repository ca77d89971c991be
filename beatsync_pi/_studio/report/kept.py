"""What a kept take says of its song: nothing is replayed."""

import math
from collections.abc import Iterator, Sequence

from beatsync_pi._engine.core import MAX_BPM, MIN_BPM, Meter, StartMode, Tick
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.takes import Take

from .daw_beats import daw_beats
from .played_form import played_form
from .song_log import SongLog, as_text, check_size, song_strokes

_LOOKS_AHEAD_S = 1.0
_TEMPO_LEEWAY = 2.5  # a tracker may follow beyond the tempos that can be counted in


def kept_log(take: Take, until_s: float = math.inf) -> SongLog:
    """The take must have beats before `until_s`."""
    check_size(take.path, take.duration_s, len(take.strokes))
    meter = take.song.meter
    clock = [Tick(it.seconds, it.number * meter.ticks_per_beat, *it[2:]) for it in take.beats]
    if not _is_possible(clock, meter, take.duration_s):
        raise UserError(f"{take.path} is damaged: no box can have played its beats")
    form, clock = played_form(take.song, clock)
    end_s = clock[-1].seconds + 60 / clock[-1].aim_bpm
    # With a chart, the clock may have been waiting at a hold, or have reached the end too soon.
    end_s = until_s if take.song.chart else min(end_s, until_s)
    strokes = [each for each in take.strokes if each.seconds < end_s]
    return SongLog(
        title=as_text(take.name or take.path.stem),
        source="as played live",
        meter=meter,
        duration_s=take.duration_s,
        strokes=song_strokes(strokes, clock[0], take.song),
        clock=clock,
        daw_beats=daw_beats(take, form, clock),
        from_first_bar=take.song.start is StartMode.COUNT_IN,
        presses=[press for press in take.presses if press[0] <= until_s],
        faults=sorted(_faults(take)),
        form=form,
    )


def _is_possible(clock: Sequence[Tick], meter: Meter, duration_s: float) -> bool:
    return all(
        0 <= tick.seconds < duration_s + _LOOKS_AHEAD_S
        and MIN_BPM / _TEMPO_LEEWAY < meter.written_bpm(tick.aim_bpm) < MAX_BPM * _TEMPO_LEEWAY
        for tick in clock
    )


def _faults(take: Take) -> Iterator[tuple[float, str]]:
    yield from ((seconds, as_text(text)) for seconds, text in take.faults)
    for start_s, end_s in take.holes_s:
        yield start_s, f"{end_s - start_s:.1f} s of the take may be missing"
    if take.ending is None:
        yield take.duration_s, "the take is cut short here"
