"""What the box would have made of each song in a recording."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from beatsync_pi._engine.core import Command, Core, Event, Song, StartMode, Stroke, Tick
from beatsync_pi._engine.engine import Engine
from beatsync_pi._engine.errors import UserError
from beatsync_pi._studio.replay.recording import Recording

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
        ticks_per_beat = song.meter.ticks_per_beat
        return SongLog(
            title=as_text(recording.path.stem),
            source=f"replayed ({recording.layout}), {'counted in' if counted else 'no count-in'}",
            meter=song.meter,
            duration_s=recording.duration_s,
            strokes=song_strokes(strokes, clock[0], song),
            clock=clock,
            daw_beats=[DawBeat(tick.seconds, tick.number // ticks_per_beat) for tick in clock],
            from_first_bar=song.start is StartMode.COUNT_IN,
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
        clock: list[Tick] = []
        for end_frame, events in recording.play(engine):
            strokes += (event for event in events if isinstance(event, Stroke))
            _add_beats(clock, events, song)
            check_size(recording.path, end_frame / recording.rate_hz, len(strokes))
            self._progress(end_frame / recording.rate_hz)
        return sorted(strokes), clock


def songs_in(strokes: Sequence[Stroke], duration_s: float, song: Song) -> list[Span]:
    counting = replace(song, start=StartMode.COUNT_IN)

    def is_count(some: Sequence[Stroke]) -> bool:
        clock = _clock_for(some, some[-1].seconds + _COUNT_SETTLES_S, counting)
        if not _counted(clock):
            return False
        taps = counting.count_taps or counting.meter.beats_per_bar
        return clock[0].seconds - some[0].seconds < (2 * taps + 1) * 60 / clock[0].aim_bpm

    return find_songs(strokes, duration_s, is_count)


def _clock_for(strokes: Sequence[Stroke], end_s: float, song: Song) -> list[Tick]:
    """The beats of a box that is armed just before the first of the strokes."""
    zero_s = max(math.floor(strokes[0].seconds) - 1, 0)
    core = Core(song, _RATE_HZ, 2)
    core.queue_command(Command.ARM, 0)
    clock: list[Tick] = []
    moved = (each._replace(seconds=each.seconds - zero_s) for each in strokes)
    _add_beats(clock, _events(core, moved, end_s - zero_s), song)
    return [tick._replace(seconds=tick.seconds + zero_s) for tick in clock]


def _events(core: Core, strokes: Iterable[Stroke], end_s: float) -> Iterator[Event]:
    now, step_frames = 0, _RATE_HZ // _STEPS_A_SECOND
    for stroke in strokes:
        due = max(int(stroke.seconds * _STEPS_A_SECOND), now)
        yield from core.advance((due - now) * step_frames)
        core.queue_stroke(stroke)
        now = due
    yield from core.advance(max(int(end_s * _STEPS_A_SECOND) - now, 1) * step_frames)


def _add_beats(clock: list[Tick], events: Iterable[Event], song: Song) -> None:
    """The tick on each beat of the first song played, from whichever bar the box came in at."""
    for event in events:
        if (
            isinstance(event, Tick)
            and event.number % song.meter.ticks_per_beat == 0
            and event.number > (clock[-1].number if clock else -1)
        ):
            clock.append(event)


def _counted(clock: Sequence[Tick]) -> bool:
    return bool(clock) and clock[0].number == 0
