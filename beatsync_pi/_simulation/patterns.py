"""Bars of 4/4 for the stochastic drummer."""

from .._core import Drum
from .drummer import Note, Pattern

_GHOST = 0.35


def _snare_run(start: int, strokes_per_beat: int) -> list[Note]:
    """From beat `start` to the end of the bar, with an accent on each beat."""
    return [
        Note(beat + step / strokes_per_beat, Drum.SNARE, strength=0.65 if step else 0.9)
        for beat in range(start, 4)
        for step in range(strokes_per_beat)
    ]


ROCK: Pattern = (
    Note(0, Drum.KICK),
    Note(1, Drum.SNARE),
    Note(1.5, Drum.KICK, probability=0.3, strength=0.7),
    Note(1.75, Drum.SNARE, probability=0.25, strength=_GHOST),
    Note(2, Drum.KICK, probability=0.9),
    Note(2.5, Drum.KICK, probability=0.6, strength=0.75),
    Note(3, Drum.SNARE),
    Note(3.5, Drum.KICK, probability=0.2, strength=0.7),
    Note(3.75, Drum.SNARE, probability=0.2, strength=_GHOST),
)

FILLS: tuple[Pattern, ...] = (
    (Note(0, Drum.KICK), Note(1, Drum.SNARE), *_snare_run(2, 4)),
    (Note(0, Drum.KICK), *_snare_run(1, 3)),
    (Note(0, Drum.KICK), *_snare_run(0, 4)),
    tuple(Note(0.75 * step, drum) for step in range(5) for drum in (Drum.KICK, Drum.SNARE)),
)
