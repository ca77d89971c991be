"""What a soundcheck on one input learns of the two sounds that it asked for.

A kick and snare that are far apart and named rightly already are left untaught, because only then
are both heard when they are struck together.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from beatsync_pi._box.protocol import HeardStroke
from beatsync_pi._engine.core import Drum, Sounds, Timbre
from beatsync_pi._engine.core.timbre import learn_sounds
from beatsync_pi._engine.errors import UserError

_FEWEST_HITS = 3
_KIT_DISTANCE = 0.6  # closer sounds that are named rightly when hit hard may not be when soft
_STRAY_SHARE = 0.25  # of the turn's hardest hit: anything softer is a bounce or a bump


class Lesson(NamedTuple):
    headline: str
    brief: tuple[str, ...]  # for the OLED
    line: str


UNDERSTOOD = Lesson("ALL GOOD", ("Kick good", "Snare good"), "sounds: told apart without teaching")
LEARNED = Lesson("ALL GOOD", ("Kick learned", "Snare learned"), "sounds: both learned")
TOO_ALIKE = Lesson(
    "TOO ALIKE",
    ("Levels good", "Sounds not learned"),
    "sounds: too alike to tell apart, so nothing was learned; "
    "play one lower and one brighter, each the same way every time",
)
TOO_FEW = Lesson(
    "FEW HITS",
    ("Levels good", "Sounds not learned"),
    "sounds: too few clear hits, so nothing was learned; play four of each",
)


class Teacher:
    def __init__(self, is_taught: bool, keep: Callable[[Sounds], None]) -> None:
        """`keep` puts sounds to use, and raises UserError if it cannot also store them."""
        self._is_taught, self._keep = is_taught, keep

    def teach(self, turns: Sequence[Sequence[HeardStroke]]) -> Lesson:
        """`turns` has the kick's strokes, then the snare's."""
        kicks, snares = map(_clear_hits, turns)
        if min(len(_timbres(kicks)), len(_timbres(snares))) < _FEWEST_HITS:
            return TOO_FEW
        if not (sounds := learn_sounds(_timbres(kicks), _timbres(snares))):
            return TOO_ALIKE
        names = [{hit.drum for hit in hits} for hits in (kicks, snares)]
        is_usual_kit = names == [{Drum.KICK}, {Drum.SNARE}] and sounds.distance > _KIT_DISTANCE
        if is_usual_kit and not self._is_taught:
            return UNDERSTOOD
        try:
            self._keep(sounds)
        except UserError as error:
            return Lesson("NOT SAVED", LEARNED.brief, f"sounds: in use but not saved: {error}")
        return LEARNED


def _clear_hits(turn: Sequence[HeardStroke]) -> list[HeardStroke]:
    hits = [hit for hit in turn if hit.timbre]
    softest = _STRAY_SHARE * max((hit.peaks[0] for hit in hits), default=0)
    return [hit for hit in hits if hit.peaks[0] >= softest]


def _timbres(hits: Sequence[HeardStroke]) -> list[Timbre]:
    """One for each hit, though it may have been taken for both drums."""
    return list({hit.monotonic_s: hit.timbre for hit in hits}.values())
