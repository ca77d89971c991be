"""Notices an input that clips, or that has gone quiet while the other is played.

A pickup that is on its drum hears the rest of the kit even when its own drum rests. One that has
fallen off hears next to nothing. The core needs no telling: it follows whatever strokes there are.
"""

import math
from collections.abc import Sequence

from beatsync_pi._box.protocol import InputStatus
from beatsync_pi._engine.core import Drum

_CLIPPING_PEAK = 0.85  # full scale, less the most that a held peak falls between readings
_CLIPPING_SHOWN_S = 1.0
_FAINTEST_PEAK = 0.001
_FAINTEST_SHARE = 0.02  # of the input's loudest
_LOUDEST_FADE = 0.99  # each time it is heard
_RISE = 1.4  # from one reading to the next; hum and hiss do not rise
_DEAD_AFTER_S = 6.0
_DEAD_AFTER_STROKES = 8  # of the other drum


class _Pickup:
    def __init__(self) -> None:
        self.peak = 0.0
        self.was_struck = False
        self.others_strokes = 0
        self._loudest = 0.0
        self._heard_s = 0.0
        self._clipped_s = -math.inf
        self._dead = False

    def read(self, peak: float, now_s: float, playing: bool) -> InputStatus:
        is_audible = peak > max(_FAINTEST_PEAK, _FAINTEST_SHARE * self._loudest)
        is_heard = is_audible and (self.was_struck or peak > _RISE * self.peak)
        if is_heard:
            self._loudest = max(min(peak, 1), _LOUDEST_FADE * self._loudest)
            self._dead = False
        if is_heard or not playing:
            self._heard_s, self.others_strokes = now_s, 0
        if now_s - self._heard_s > _DEAD_AFTER_S and self.others_strokes >= _DEAD_AFTER_STROKES:
            self._dead = True
        if peak >= _CLIPPING_PEAK:
            self._clipped_s = now_s
        self.peak, self.was_struck = peak, False
        return InputStatus(peak, now_s - self._clipped_s < _CLIPPING_SHOWN_S, self._dead)


class Pickups:
    def __init__(self, count: int) -> None:
        self._pickups = [_Pickup() for _ in range(count)]

    def struck(self, drum: Drum) -> None:
        if len(self._pickups) == 2:
            own, other = self._pickups if drum is Drum.KICK else reversed(self._pickups)
            own.was_struck = True
            other.others_strokes += 1

    def read(
        self, held_peaks: Sequence[float], now_s: float, playing: bool
    ) -> tuple[InputStatus, ...]:
        """Call it many times a second."""
        readings = zip(self._pickups, held_peaks, strict=False)
        return tuple(pickup.read(peak, now_s, playing) for pickup, peak in readings)
