"""What the box would have made of a recording."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from beatsync_pi._engine.core import Command, Core, Drum, Song, StartMode, Stroke, Tick
from beatsync_pi._engine.engine import Engine
from beatsync_pi._engine.errors import UserError
from beatsync_pi._studio.replay.recording import Recording

from .song_log import SongLog, after_count_in, as_text, check_size, song_strokes

_COUNT_BEATS_TO_SPARE = 0.5
_LOUD_SHARE = 0.4  # of the count's loudest tap; anything fainter may be bleed
_MOST_TRIES = 3

Progress = Callable[[float], None]


def replayed_log(
    recording: Recording, song: Song, progress: Progress, *, may_listen: bool
) -> SongLog:
    """If it `may_listen`, a song that turns out to have no count-in is played again without."""
    check_size(recording.path, recording.duration_s)
    strokes, clock = _play(recording, song, progress)
    may_listen &= song.start is StartMode.COUNT_IN
    if may_listen and strokes and not (clock and _is_counted_in(strokes, clock[0], song)):
        listening = replace(song, start=StartMode.LISTEN)
        if listened := _play(recording, listening, progress)[1]:
            song, clock = listening, listened
    if not clock:
        missing = "steady beat" if may_listen or song.start is StartMode.LISTEN else "count-in"
        raise UserError(
            recording.damage()
            or recording.silence()
            or f"no {missing} found in {recording.path} (strokes heard: {len(strokes)})"
        )
    counted = song.start is StartMode.COUNT_IN
    return SongLog(
        title=as_text(recording.path.stem),
        source=f"replayed ({recording.layout}), {'counted in' if counted else 'no count-in'}",
        meter=song.meter,
        duration_s=recording.duration_s,
        strokes=song_strokes(strokes, clock[0], song),
        clock=clock,
        daw_beats_s=[tick.seconds for tick in clock],
    )


def _play(recording: Recording, song: Song, progress: Progress) -> tuple[list[Stroke], list[Tick]]:
    try:
        engine = Engine(Core(song, recording.rate_hz, recording.channels), [])
    except UserError as error:
        raise UserError(f"{recording.path}: {error}") from None
    engine.core.queue_command(Command.ARM, 0)
    strokes: list[Stroke] = []
    clock: list[Tick] = []
    ticks_per_beat = song.meter.ticks_per_beat
    for end_frame, events in recording.play(engine):
        for event in events:
            if isinstance(event, Stroke):
                strokes.append(event)
            elif isinstance(event, Tick) and event.number == len(clock) * ticks_per_beat:
                clock.append(event)
        check_size(recording.path, end_frame / recording.rate_hz, len(strokes))
        progress(end_frame / recording.rate_hz)
    return sorted(strokes), clock


def _is_counted_in(strokes: Sequence[Stroke], downbeat: Tick, song: Song) -> bool:
    """Any bar of even playing starts the box. A real count comes first, bare and on one drum."""
    per_bar = song.meter.beats_per_bar
    before = strokes[: len(strokes) - len(after_count_in(strokes, downbeat))]
    before = [each for each in before if each.drum in (Drum.KICK, Drum.SNARE)]
    count_s = (per_bar + _COUNT_BEATS_TO_SPARE) * 60 / downbeat.aim_bpm
    recent = [each for each in before if each.seconds > downbeat.seconds - 2 * count_s]
    count = [each for each in recent if each.seconds > downbeat.seconds - count_s]
    loud = _LOUD_SHARE * max((each.strength for each in count), default=0)
    taps = [each for each in count if each.strength >= loud]
    most_taps = per_bar * (3 if song.meter.compound else 1) + 1
    comes_first = len(recent) == len(count) or len(before) <= _MOST_TRIES * most_taps
    return comes_first and len(taps) <= most_taps and len({each.drum for each in taps}) <= 1
