"""Everything that hindsight learns of a song."""

from bisect import bisect_right
from itertools import pairwise
from statistics import median

from .feel import swing_of, timing_by_voice
from .following import Following
from .hindsight import look_back
from .observations import PLACES
from .song_log import SongLog
from .song_map import SongMap
from .tempo_changes import bar_tempos, changes


class Review:
    def __init__(self, log: SongLog) -> None:
        self.log, self.meter, self.grid = log, log.meter, log.grid
        self.hindsight = hindsight = look_back(log)
        self.timeline, self.beats_s = hindsight.timeline, hindsight.beats_s
        self.bars = self.grid.bar_at(round(PLACES * self.timeline.beats[-1]))
        lines = [self.grid.bar_line(bar) for bar in range(self.bars + 1)]
        self.bar_lines = [slot / PLACES for slot in lines]  # in beats

        self.after_holds = [slot for slot in self.grid.after_holds if slot <= lines[-1]]
        self.pauses = [each for each in hindsight.pauses if not self._is_written(each)]
        held_bars = {self.bar_of(beat) - 1 for pause in self.pauses for beat in pause}
        held_bars |= {self.grid.bar_at(slot - 1) for slot in self.after_holds}

        # A written change is neither rushing nor dragging, so those are judged in written time.
        # How far a ritardando goes is the band's own choice.
        written_times = list(map(self.grid.written_time, lines))
        lines_s = list(map(self.timeline.seconds_at, self.bar_lines))
        gradual = {self.grid.bar_at(it) for it in self.grid.change_slots if self.grid.in_bar(it)}
        timed = max(self.bars - 1, 1)  # the last is often one stroke long, and the rest is a guess

        def paces(unjudged: set[int]) -> list[float]:
            bpms = bar_tempos(written_times, lines_s, unjudged)[:timed]
            return list(map(self.meter.written_bpm, bpms))

        self.changes = changes(paces(held_bars | gradual))
        spans = zip(
            paces(held_bars), pairwise(self.bar_lines), pairwise(written_times), strict=False
        )
        self.bar_bpms = [pace * (b - a) / (end - start) for pace, (a, b), (start, end) in spans]
        self.usual_bpm = median(self.bar_bpms)

        notes = hindsight.quantised
        self.song_map = SongMap(log, notes, self.bars, self.bar_bpms)
        self.following = Following(log, self.timeline, hindsight.first_beat)
        self.swing = swing_of(notes, self.timeline, self.grid)
        self.timings = timing_by_voice(notes, self.timeline, self.grid, self.swing)

    def bar_of(self, beat: float) -> int:
        """From 1, for a beat that may be a little early. Anything earlier is in bar 0."""
        return bisect_right(self.bar_lines, beat + 1 / 4)

    def bar_at(self, seconds: float) -> int:
        return self.bar_of(self.timeline.beat_at(seconds) + 1 / 4)

    def _is_written(self, pause: range) -> bool:
        return any(PLACES * pause.start < slot <= PLACES * pause.stop for slot in self.after_holds)
