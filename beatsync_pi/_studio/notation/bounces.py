"""Debouncing: strokes that nobody meant would fill a part with thirty-seconds and flams."""

from collections.abc import Sequence

from beatsync_pi._engine.core import Drum, Stroke

_BOUNCE_S = {Drum.KICK: 0.11, Drum.SNARE: 0.04}  # a buried beater rebounds later than a stick
_BOUNCE_STRENGTH = 0.55  # of the stroke before
_SAME_STROKE_S = 0.008  # as when a kit sends both its head and its rim note


def debounced(strokes: Sequence[Stroke]) -> list[Stroke]:
    """The kick's and the snare's, in order."""
    meant = []
    for drum, bounce_s in _BOUNCE_S.items():
        kept: list[Stroke] = []
        for stroke in sorted(stroke for stroke in strokes if stroke.drum == drum):
            if not kept or (gap_s := stroke.seconds - kept[-1].seconds) > bounce_s:
                kept.append(stroke)
            elif gap_s < _SAME_STROKE_S:
                kept[-1] = max(kept[-1], stroke, key=lambda each: each.strength)
            elif stroke.strength > _BOUNCE_STRENGTH * kept[-1].strength:
                kept.append(stroke)
        meant += kept
    return sorted(meant)
