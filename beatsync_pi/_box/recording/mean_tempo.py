"""A take's mean tempo so far, without the time spent at holds or the bars passed over by moves."""

from beatsync_pi._engine.core import Song


class MeanTempo:
    def __init__(self, song: Song) -> None:
        self.bpm = 0.0
        holds = song.form.after_holds if song.form else ()
        self._held_beats = {(tick - 1) // song.meter.ticks_per_beat for tick in holds}
        self._last: tuple[float, int] | None = None
        self._beats, self._span_s = 0, 0.0

    def add(self, seconds: float, number: int, clock_bpm: float) -> None:
        if self._last:
            last_s, last_number = self._last
            if number == last_number + 1 and last_number not in self._held_beats:
                self._beats += 1
                self._span_s += seconds - last_s
        self._last = seconds, number
        self.bpm = 60 * self._beats / self._span_s if self._span_s > 0 else clock_bpm
