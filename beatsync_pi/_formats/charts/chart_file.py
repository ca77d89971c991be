"""A chart as the Standard MIDI File that a DAW exports.

Its start is the first downbeat, unless a marker says otherwise. A stop in mid-song is the worst
that a chart can do, so wherever the file leaves the end in doubt, the chart has none.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from beatsync_pi._engine.core import Chart, Ruler, Section, Signature
from beatsync_pi._engine.core.chart import MOST_BARS
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.inputs import read_whole

from .chart_export import chart_bytes
from .conductor import NEAR_TICKS, Conductor, read_conductor
from .markers import is_end, is_hold
from .written_tempos import without_holds, written_tempos

__all__ = ["MAX_BYTES", "MAX_MB", "chart_bytes", "parse_chart", "read_chart"]

MAX_MB = 2
MAX_BYTES = MAX_MB * 1_000_000

_SIXTEENTH_TICKS = TICKS_PER_QUARTER // 4
_COMMON = Signature(4, 4)  # by the standard, until a file says otherwise

_Markers = Sequence[tuple[float, str]]


def read_chart(path: Path) -> Chart:
    return parse_chart(read_whole(path, MAX_MB, "a chart"), str(path))


def parse_chart(content: bytes, name: str) -> Chart:
    """Raises UserError, with a line that calls the file `name`."""
    if len(content) > MAX_BYTES:
        raise UserError(f"{name} is over {MAX_MB} MB, the limit for a chart")
    conductor = read_conductor(content, name)
    try:
        return _chart_of(conductor)
    except UserError as error:
        raise UserError(f"{name} cannot be a chart: {error}") from None


def _chart_of(conductor: Conductor) -> Chart:
    markers, end = conductor.markers, _marked_end(conductor)
    if end is not None:
        markers = [(place, name) for place, name in markers if place < end - NEAR_TICKS]
    elif _is_length_the_songs(conductor):
        end = conductor.length
    bars = _bars(conductor, _open_length(conductor) if end is None else end - NEAR_TICKS)
    ruler = Ruler(Chart(bars))
    end_tick = ruler.bar_line(len(bars))
    after_holds = _after_holds([place for place, name in markers if is_hold(name)], ruler)
    return Chart(
        bars,
        written_tempos(list(without_holds(conductor.tempos, after_holds, ruler)), end_tick),
        _sections([each for each in markers if not is_hold(each[1])], ruler),
        after_holds,
        ends=end is not None,
    )


def _marked_end(conductor: Conductor) -> float | None:
    """If a note or another marker follows it, "End" is only the name of a section."""
    end = max((place for place, name in conductor.markers if is_end(name)), default=0)
    goes_on = conductor.last_note >= end or any(
        place > end + NEAR_TICKS for place, _ in conductor.markers
    )
    return None if goes_on or end <= NEAR_TICKS else end


def _is_length_the_songs(conductor: Conductor) -> bool:
    """Not if the last section, signature or tempo has had no time to be played."""
    return (
        conductor.is_length_chosen
        and conductor.length > _last_change(conductor) + NEAR_TICKS
        and conductor.length > _last_section(conductor) + _last_bar_ticks(conductor) - NEAR_TICKS
    )


def _last_section(conductor: Conductor) -> float:
    return max((place for place, name in conductor.markers if not is_hold(name)), default=0)


def _last_bar_ticks(conductor: Conductor) -> int:
    return conductor.signatures[-1][1].ticks if conductor.signatures else _COMMON.ticks


def _last_change(conductor: Conductor) -> float:
    kinds = (conductor.signatures, conductor.tempos, conductor.markers)
    return max((events[-1][0] for events in kinds if events), default=0)


def _open_length(conductor: Conductor) -> float:
    """Far enough for every change, and for the bar line nearest to the last section's marker."""
    last_section = _last_section(conductor) + _last_bar_ticks(conductor) / 2 - 1
    return max(conductor.length - NEAR_TICKS, _last_change(conductor) + NEAR_TICKS, last_section)


def _bars(conductor: Conductor, until: float) -> tuple[Signature, ...]:
    """Up to the bar in which `until` lies."""
    bars: list[Signature] = []
    for _, signature in takewhile(lambda bar: bar[0] <= until, _endless_bars(conductor)):
        if len(bars) == MOST_BARS:
            raise UserError(f"it has over {MOST_BARS} bars, which is the limit")
        bars.append(signature)
    return tuple(bars)


def _endless_bars(conductor: Conductor) -> Iterator[tuple[int, Signature]]:
    """Each with its bar line. A new signature begins a bar, and cuts short any that it falls in."""
    coming = deque(
        (_SIXTEENTH_TICKS * round(place / _SIXTEENTH_TICKS), signature)
        for place, signature in conductor.signatures
    )
    line, signature = 0, _COMMON
    while True:
        while coming and (coming[0][0] <= line or coming[0][1] == signature):
            _, signature = coming.popleft()
        signature.check()
        room_ticks = coming[0][0] - line if coming else math.inf
        bar = _cut_short(signature, int(room_ticks)) if room_ticks < signature.ticks else signature
        yield line, bar
        line += bar.ticks


def _cut_short(signature: Signature, ticks: int) -> Signature:
    note_value = signature.note_value
    while ticks % Signature(1, note_value).ticks:
        note_value *= 2
    return Signature(ticks // Signature(1, note_value).ticks, note_value)


def _sections(markers: _Markers, ruler: Ruler) -> tuple[Section, ...]:
    """Each begins at the nearest bar line. Of two there, the nearer gives its name."""
    nearest: dict[int, tuple[float, str]] = {}
    for place, name in markers:
        before = ruler.bar_at(max(int(place), 0))
        distance, bar = min((abs(ruler.bar_line(bar) - place), bar) for bar in (before, before + 1))
        if bar not in nearest or distance < nearest[bar][0]:
            nearest[bar] = distance, name
    bars = len(ruler.chart.bars)
    return tuple(Section(bar, name) for bar, (_, name) in nearest.items() if bar < bars)


def _after_holds(places: Sequence[float], ruler: Ruler) -> tuple[int, ...]:
    """A marker holds the beat in which it lies."""
    ticks = set()
    for place in places:
        tick = int(place + NEAR_TICKS)
        bar, _, into_beat = ruler.place(tick)
        ticks.add(tick - into_beat + ruler.signature(bar).ticks_per_beat)
    return tuple(sorted(tick for tick in ticks if tick <= ruler.chart.bar_lines[-1]))
