"""A soundcheck's turns: a few hits on one drum, a rest, and a few on the next."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Generic, TypeVar

from beatsync_pi._box.panel.status import Prompt
from beatsync_pi._box.protocol import HeardNote, HeardStroke

TITLE = "Soundcheck"
HITS_WANTED = 4
SAME_HIT_S = 0.08
PAUSE_S = 1.5  # ends a drum's turn, so that a hit too many is not taken for the next drum
PATIENCE_S = 8.0
LONGEST_TURN_S = 20.0

Hit = TypeVar("Hit", HeardStroke, HeardNote)


class Turns(Generic[Hit]):
    def __init__(self, drum_names: Sequence[str], now_s: float) -> None:
        self.heard: list[list[Hit]] = [[]]  # in each turn so far
        self._drum_names = drum_names
        self._began_s = now_s

    def prompt(self, title: str = TITLE) -> Prompt:
        name, hits = self._drum_names[len(self.heard) - 1], min(self._hits(), HITS_WANTED)
        headline = f"HIT {name.upper()}" if hits < HITS_WANTED else "NOW REST"
        return Prompt(title, headline, steps_done=hits, steps=HITS_WANTED)

    def add(self, hit: Hit) -> None:
        self.heard[-1].append(hit)

    def advance(self, now_s: float) -> bool:
        """True when the last turn is over."""
        turn = self.heard[-1]
        quiet_s = now_s - (turn[-1].monotonic_s if turn else self._began_s)
        waited = quiet_s > (PAUSE_S if self._hits() >= HITS_WANTED else PATIENCE_S)
        if not waited and now_s - self._began_s < LONGEST_TURN_S:
            return False
        if len(self.heard) == len(self._drum_names):
            return True
        self._began_s = now_s
        self.heard.append([])
        return False

    def _hits(self) -> int:
        times_s = [hit.monotonic_s for hit in self.heard[-1]]
        return len(times_s) - sum(b - a < SAME_HIT_S for a, b in pairwise(times_s))
