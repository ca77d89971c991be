"""What the box would have made of each song in a recording."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from beatsync_pi._engine.core import (
    Command,
    Core,
    Event,
    Move,
    Resume,
    Song,
    StartMode,
    Stroke,
    Tick,
)
from beatsync_pi._engine.engine import Engine
from beatsync_pi._engine.errors import UserError
from beatsync_pi._studio.replay.recording import Recording

from .played_form import played_form
from .song_log import DawBeat, SongLog, as_text, check_size, song_strokes
from .songs import Span, find_songs

_RATE_HZ = 48_000
_STEPS_A_SECOND = 200
_COUNT_SETTLES_S = 4.0

Progress = Callable[[float], None]


class Replay:
    def __init__(self, recording: Recording, song: Song, progress: Progress) -> None:
        check_size(recording.path, recording.duration_s)
        self._recording, self._song, self._progress = recording, song, progress
        self._strokes, self._clock = self._play(song)
        self.songs = songs_in(self._strokes, recording.duration_s, song)

    def log(self, span: Span, *, may_listen: bool) -> SongLog:
        """If it `may_listen`, a song that turns out to have no count-in is played again without."""
        recording, song = self._recording, self._song
        strokes = [each for each in self._strokes if span.start_s <= each.seconds <= span.end_s]
        clock = self._clock_in(span, strokes, song)
        may_listen &= song.start is StartMode.COUNT_IN
        if may_listen and strokes and not clock:
            listening = replace(song, start=StartMode.LISTEN)
            if listened := self._clock_in(span, strokes, listening):
                song, clock = listening, listened
        if not clock:
            missing = "steady beat" if may_listen or song.start is StartMode.LISTEN else "count-in"
            raise UserError(
                recording.damage()
                or recording.silence()
                or f"no {missing} found in {recording.path} (strokes heard: {len(strokes)})"
            )
        counted = song.start is StartMode.COUNT_IN and _counted(clock)
        form, clock = played_form(song, clock)
        ticks_per_beat = song.meter.ticks_per_beat
        return SongLog(
            title=as_text(recording.path.stem),
            source=f"replayed ({recording.layout}), {'counted in' if counted else 'no count-in'}",
            meter=song.meter,
            duration_s=recording.duration_s,
            strokes=song_strokes(strokes, clock[0], song),
            clock=clock,
            daw_beats=[DawBeat(tick.seconds, tick.number / ticks_per_beat) for tick in clock],
            from_first_bar=song.start is StartMode.COUNT_IN,
            form=form,
        )

    def _clock_in(self, span: Span, strokes: Sequence[Stroke], song: Song) -> list[Tick]:
        """A box that is armed after other strokes have been played hears only the song's."""
        if strokes and strokes[0] != self._strokes[0]:
            return _clock_for(strokes, span.end_s, song)
        clock = self._clock if song == self._song else self._play(song)[1]
        return [tick for tick in clock if tick.seconds <= span.end_s]

    def _play(self, song: Song) -> tuple[list[Stroke], list[Tick]]:
        recording = self._recording
        try:
            engine = Engine(Core(song, recording.rate_hz, recording.channels), [])
        except UserError as error:
            raise UserError(f"{recording.path}: {error}") from None
        engine.core.queue_command(Command.ARM, 0)
        strokes: list[Stroke] = []
        clock = _Beats(song)
        for end_frame, events in recording.play(engine):
            strokes += (event for event in events if isinstance(event, Stroke))
            clock.add(events)
            check_size(recording.path, end_frame / recording.rate_hz, len(strokes))
            self._progress(end_frame / recording.rate_hz)
        return sorted(strokes), clock.ticks


def songs_in(strokes: Sequence[Stroke], duration_s: float, song: Song) -> list[Span]:
    counting = replace(song, start=StartMode.COUNT_IN, chart=None, learnt=None)

    def is_count(some: Sequence[Stroke]) -> bool:
        clock = _clock_for(some, some[-1].seconds + _COUNT_SETTLES_S, counting)
        if not _counted(clock):
            return False
        taps = counting.count_taps or counting.meter.beats_per_bar
        return clock[0].seconds - some[0].seconds < (2 * taps + 1) * 60 / clock[0].aim_bpm

    def written_end_s(start_s: float) -> float:
        later = [each for each in strokes if each.seconds >= start_s]
        clock = _clock_for(later, duration_s, song) if later else []
        end = song.ruler.chart.bar_lines[-1]
        return max((tick.seconds for tick in clock if tick.number < end), default=start_s)

    return find_songs(strokes, duration_s, is_count, written_end_s if song.form else None)


def _clock_for(strokes: Sequence[Stroke], end_s: float, song: Song) -> list[Tick]:
    """The beats of a box that is armed just before the first of the strokes."""
    zero_s = max(math.floor(strokes[0].seconds) - 1, 0)
    core = Core(song, _RATE_HZ, 2)
    core.queue_command(Command.ARM, 0)
    clock = _Beats(song)
    moved = (each._replace(seconds=each.seconds - zero_s) for each in strokes)
    clock.add(_events(core, moved, end_s - zero_s))
    return [tick._replace(seconds=tick.seconds + zero_s) for tick in clock.ticks]


def _events(core: Core, strokes: Iterable[Stroke], end_s: float) -> Iterator[Event]:
    now, step_frames = 0, _RATE_HZ // _STEPS_A_SECOND
    for stroke in strokes:
        due = max(int(stroke.seconds * _STEPS_A_SECOND), now)
        yield from core.advance((due - now) * step_frames)
        core.queue_stroke(stroke)
        now = due
    yield from core.advance(max(int(end_s * _STEPS_A_SECOND) - now, 1) * step_frames)


class _Beats:
    """The tick on each beat of the first song played, from whichever bar the box came in at."""

    def __init__(self, song: Song) -> None:
        self.ticks: list[Tick] = []
        self._ticks_per_beat, self._latest = song.meter.ticks_per_beat, -1
        self._announced: int | None = None  # where the song is about to go

    def add(self, events: Iterable[Event]) -> None:
        for event in events:
            if isinstance(event, Move | Resume):
                self._announced = event.tick
            elif isinstance(event, Tick):
                if event.number == self._announced:
                    self._announced = None
                elif event.number <= self._latest:
                    continue
                self._latest = event.number
                if event.number % self._ticks_per_beat == 0:
                    self.ticks.append(event)


def _counted(clock: Sequence[Tick]) -> bool:
    return bool(clock) and clock[0].number == 0
