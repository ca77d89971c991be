"""A held beat for Link, whose peers cannot be paused: one that stops may start again anywhere.

So they are kept inside the held beat until the band goes on. They crawl through it at the slowest
tempo that Link has, and are put back a little whenever they near its end.
"""

from typing import NamedTuple

from beatsync_pi._engine.core import Ruler, Tick
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER

CRAWL_BPM = 20

# Shares of the beat: after its first note has sounded, after its off-beat, and short of the next.
_FROM, _BACK_TO, _UNTIL = 0.25, 0.55, 0.9


class Crawl(NamedTuple):
    since_s: float
    beat_tick: int
    beat_ticks: int

    @classmethod
    def begun_by(cls, tick: Tick, ruler: Ruler) -> "Crawl | None":
        if (after_hold := ruler.coming_hold(tick.number)) is None:
            return None
        beat_ticks = ruler.signature(ruler.bar_at(after_hold - 1)).ticks_per_beat
        crawl = cls(tick.seconds, after_hold - beat_ticks, beat_ticks)
        return crawl if tick.number >= crawl.beat_tick + _FROM * beat_ticks else None

    def ticks_at(self, seconds: float) -> float:
        ticks = (seconds - self.since_s) * CRAWL_BPM / 60 * TICKS_PER_QUARTER
        share = _FROM + ticks / self.beat_ticks
        if share > _UNTIL:
            share = _BACK_TO + (share - _UNTIL) % (_UNTIL - _BACK_TO)
        return self.beat_tick + share * self.beat_ticks
