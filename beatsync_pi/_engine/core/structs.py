"""Between the core's C structures and Python's values."""

from collections.abc import Sequence
from typing import Any

from ._native import ffi, lib
from .chart import Chart
from .events import Command, Cue, Drum, Event, Move, Pause, Resume, State, Stop, Stroke, Tick
from .journal import Detected, Entry, Lost, Origin, Pressed, Struck
from .learnt import Learnt
from .song import Song

_STATES = {state.value: state for state in State}  # an enum call per tick is ten times slower


class CSong:
    """A `bs_song`, and the arrays that it points to. Keep it for as long as the core has it."""

    def __init__(self, song: Song) -> None:
        self._arrays: list[Any] = []
        fields = _song_fields(song)
        if song.form:
            fields["chart"] = self._chart_fields(song.form)
        if song.learnt:
            fields["rehearsals"] = self._rehearsal_fields(song.learnt)
        self.pointer = ffi.new("bs_song *", fields)

    def _array(self, kind: str, values: Sequence[float]) -> Any:
        self._arrays.append(ffi.new(f"{kind}[]", values))
        return self._arrays[-1]

    def _tick_list(self, ticks: Sequence[int]) -> tuple[int, Any]:
        return len(ticks), self._array("int32_t", ticks)

    def _chart_fields(self, chart: Chart) -> dict[str, Any]:
        return {
            "bar_lines": self._tick_list(chart.bar_lines),
            "sections": self._tick_list([chart.bar_lines[bar] for bar, _ in chart.sections]),
            "after_holds": self._tick_list(chart.after_holds),
            "tempo_changes": self._tick_list([tick for tick, _ in chart.tempos]),
            "tempos": self._array("float", [tempo for _, tempo in chart.tempos]),
            "ends": chart.ends,
        }

    def _rehearsal_fields(self, learnt: Learnt) -> dict[str, Any]:
        return {
            "beats": len(learnt.habits),
            "habits": self._array("float", learnt.habits),
            "trusts": self._array("float", learnt.trusts),
            "chances": self._array("uint8_t", learnt.chances),
        }


def _song_fields(song: Song) -> dict[str, Any]:
    return {
        "beats_per_bar": song.meter.beats_per_bar,
        "compound": song.meter.compound,
        "in_eighths": song.meter.in_eighths,
        "count_taps": song.count_taps or 0,
        "expected_bpm": song.expected_bpm or 0,
        "responsiveness": song.responsiveness,
        "start": getattr(lib, f"BS_START_{song.start.name}"),
        "tracker": getattr(lib, f"BS_TRACKER_{song.tracker.name}"),
        "follows_form": song.follows_form,
    }


def event_of(raw: Any, zero_s: float) -> Event:
    kind, seconds = raw.kind, raw.seconds - zero_s
    if kind == lib.BS_EVENT_TICK:
        return Tick(seconds, raw.tick, raw.bpm, raw.aim_beat, raw.aim_bpm, _STATES[raw.state])
    if kind == lib.BS_EVENT_STROKE:
        return Stroke(seconds, Drum(raw.drum), raw.strength)
    if kind == lib.BS_EVENT_CUE:
        return Cue(seconds, raw.bpm, raw.tick)
    if kind == lib.BS_EVENT_PAUSE:
        return Pause(seconds, raw.tick)
    if kind == lib.BS_EVENT_RESUME:
        return Resume(seconds, raw.bpm, raw.tick)
    if kind == lib.BS_EVENT_MOVE:
        return Move(seconds, raw.from_tick, raw.tick)
    return Stop(seconds, raw.end_s - zero_s if raw.end_s else None)


def entry_of(raw: Any) -> Entry:
    if raw.kind == lib.BS_ENTRY_STROKE:
        return Struck(raw.frame, raw.seconds, Drum(raw.drum), raw.strength)
    if raw.kind == lib.BS_ENTRY_COMMAND:
        return Pressed(raw.frame, raw.seconds, Command(raw.command))
    if raw.kind == lib.BS_ENTRY_DETECTION:
        return Detected(raw.frame, bytes(ffi.buffer(ffi.addressof(raw, "detection"))))
    if raw.kind == lib.BS_ENTRY_ORIGIN:
        return Origin(raw.frame, *(getattr(raw.origin, name) for name in Origin._fields[1:]))
    return Lost(raw.frame)
