"""Bars or beats as vectors, so that a dot product says how alike two of them sound.

An outline has a cell for each drum and slot. It has length 1, so two that are the same score 1, and
two with no stroke in common score nearly 0.
"""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from beatsync_pi._engine.core import Drum

Outlines = NDArray[np.float32]  # one to a row

_GHOST = len(Drum)
# A ghost note is a light snare, because the two are easily mistaken. Cymbals weigh less, or their
# many strokes would drown the kick and snare.
_DRUM_AND_WEIGHT = {
    Drum.KICK: (Drum.KICK, 1.0),
    Drum.SNARE: (Drum.SNARE, 1.0),
    _GHOST: (Drum.SNARE, 0.5),
    Drum.TOM: (Drum.TOM, 1.0),
    Drum.CYMBAL: (Drum.CYMBAL, 0.5),
    Drum.CRASH: (Drum.CRASH, 1.0),
}
_NEXT_SLOT_SHARE = 0.4  # a swung note is quantised now to one slot and now to the next
_SILENCE = 0.5  # a cell that every outline has, so that rests match rests
_MOST_SLOTS = 96  # the rest of a longer bar is not compared


def drums_in(notes: Sequence[tuple[int, int]]) -> set[Drum]:
    voices = {voice for _, voice in notes}
    return {drum for voice, (drum, _) in _DRUM_AND_WEIGHT.items() if voice in voices}


def outlines_of(
    notes: Sequence[tuple[int, int]], lines: Sequence[int], drums: Collection[Drum]
) -> Outlines:
    """One for each stretch between two lines. Each note is a slot and a voice."""
    lanes = {drum: lane for lane, drum in enumerate(sorted(drums))}
    strokes = np.zeros((lines[-1] + 2, len(lanes)), np.float32)  # with a spare slot at each end
    for slot, voice in notes:
        drum, weight = _DRUM_AND_WEIGHT.get(voice, (Drum.HAT_PEDAL, 0.0))
        if drum in lanes and 0 <= slot < lines[-1]:
            strokes[slot + 1, lanes[drum]] = max(strokes[slot + 1, lanes[drum]], weight)
    blurred = np.maximum(strokes[1:-1], _NEXT_SLOT_SHARE * np.maximum(strokes[:-2], strokes[2:]))
    lengths = np.minimum(np.diff(lines), _MOST_SLOTS)
    outlines = np.zeros((len(lengths), 1 + lengths.max() * len(lanes)), np.float32)
    outlines[:, 0] = _SILENCE
    for outline, line, length in zip(outlines, lines, lengths, strict=False):
        outline[1 : 1 + length * len(lanes)] = blurred[line : line + length].ravel()
    outlines /= np.linalg.norm(outlines, axis=1, keepdims=True)
    return outlines
