"""Bars for the stochastic drummer, in 4/4 unless their names say otherwise."""

from beatsync_pi._engine.core import Drum

from .drummer import Pattern, PatternNote

_GHOST = 0.35


def _snare_run(start: int, strokes_per_beat: int, end: int = 4) -> list[PatternNote]:
    """From beat `start` up to beat `end`, with an accent on each beat."""
    return [
        PatternNote(beat + step / strokes_per_beat, Drum.SNARE, strength=0.65 if step else 0.9)
        for beat in range(start, end)
        for step in range(strokes_per_beat)
    ]


ROCK: Pattern = (
    PatternNote(0, Drum.KICK),
    PatternNote(1, Drum.SNARE),
    PatternNote(1.5, Drum.KICK, probability=0.3, strength=0.7),
    PatternNote(1.75, Drum.SNARE, probability=0.25, strength=_GHOST),
    PatternNote(2, Drum.KICK, probability=0.9),
    PatternNote(2.5, Drum.KICK, probability=0.6, strength=0.75),
    PatternNote(3, Drum.SNARE),
    PatternNote(3.5, Drum.KICK, probability=0.2, strength=0.7),
    PatternNote(3.75, Drum.SNARE, probability=0.2, strength=_GHOST),
)

FILLS: tuple[Pattern, ...] = (
    (PatternNote(0, Drum.KICK), PatternNote(1, Drum.SNARE), *_snare_run(2, 4)),
    (PatternNote(0, Drum.KICK), *_snare_run(1, 3)),
    (PatternNote(0, Drum.KICK), *_snare_run(0, 4)),
    tuple(PatternNote(0.75 * step, drum) for step in range(5) for drum in (Drum.KICK, Drum.SNARE)),
)

SHUFFLE: Pattern = (
    PatternNote(0, Drum.KICK),
    PatternNote(2 / 3, Drum.KICK, probability=0.4, strength=0.7),
    PatternNote(1, Drum.SNARE),
    PatternNote(1 + 2 / 3, Drum.KICK, probability=0.6, strength=0.7),
    PatternNote(2, Drum.KICK),
    PatternNote(2 + 1 / 3, Drum.SNARE, probability=0.3, strength=_GHOST),
    PatternNote(2 + 2 / 3, Drum.KICK, probability=0.3, strength=0.7),
    PatternNote(3, Drum.SNARE),
    PatternNote(3 + 2 / 3, Drum.SNARE, probability=0.5, strength=_GHOST),
)

SHUFFLE_FILLS: tuple[Pattern, ...] = (
    (PatternNote(0, Drum.KICK), PatternNote(1, Drum.SNARE), *_snare_run(2, 3)),
    (PatternNote(0, Drum.KICK), *_snare_run(0, 3)),
    (
        *(PatternNote(beat, Drum.SNARE, flam=True) for beat in range(4)),
        *(PatternNote(beat + 2 / 3, Drum.KICK) for beat in range(4)),
    ),
)

SIX_EIGHT: Pattern = (
    PatternNote(0, Drum.KICK),
    PatternNote(2 / 3, Drum.KICK, probability=0.4, strength=0.7),
    PatternNote(5 / 6, Drum.KICK, probability=0.3, strength=0.7),
    PatternNote(1, Drum.SNARE),
    PatternNote(1.5, Drum.SNARE, probability=0.25, strength=_GHOST),
    PatternNote(1 + 2 / 3, Drum.KICK, probability=0.5, strength=0.7),
)

SIX_EIGHT_FILLS: tuple[Pattern, ...] = (
    (PatternNote(0, Drum.KICK), *_snare_run(0, 3, end=2)),
    (PatternNote(0, Drum.KICK), *_snare_run(1, 6, end=2)),
)
