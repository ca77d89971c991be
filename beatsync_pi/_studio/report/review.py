"""Everything that hindsight learns of a song."""

from statistics import median

from .beats import beat_at
from .feel import swing_of, timing_by_voice
from .following import Following
from .hindsight import look_back
from .song_log import SongLog
from .tempo_changes import bar_tempos, changes


class Review:
    def __init__(self, log: SongLog) -> None:
        self.log, self.meter = log, log.meter
        first_beat, self.beats_s, notes, self.pauses = look_back(log)
        self.bar_bpms = [
            self.meter.written_bpm(bpm)
            for bpm in bar_tempos(self.beats_s, self.meter.beats_per_bar, self.pauses)
        ]
        self.bars = len(self.bar_bpms)
        if self.bars > 1:
            self.bar_bpms.pop()  # often one stroke long, and the rest of it is a guess
        self.usual_bpm = median(self.bar_bpms)
        self.changes = changes(self.bar_bpms)
        self.following = Following(log, self.beats_s, first_beat)
        self.swing = swing_of(notes, self.beats_s, self.meter)
        self.timings = timing_by_voice(notes, self.beats_s, self.meter, self.swing)

    def bar_of(self, beat: float) -> int:
        """From 1, for the nearest whole beat. Anything earlier is in bar 0."""
        return max(round(beat) // self.meter.beats_per_bar + 1, 0)

    def bar_at(self, seconds: float) -> int:
        return self.bar_of(beat_at(self.beats_s, seconds))
