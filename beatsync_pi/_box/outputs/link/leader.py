"""Holds a Link session to the box's targets.

Link has no leader: any peer may change anything, and the older of two sessions wins when they meet.
So the session is compared with the latest target again and again, and whatever differs is put
right, whoever caused it. A small distance is closed by tempo alone, which a DAW plays through. The
beat jumps only at a cue, and when a peer has taken it far away.
"""

import math
from collections import deque
from typing import TYPE_CHECKING

from beatsync_pi._engine.link_target import LinkTarget

if TYPE_CHECKING:
    from link import SessionState

TOLERANCE_S = 0.001  # of the 3 ms promised; the rest is for the network and a busy processor
JUMP_S = 0.04  # closing more than this by tempo would be heard for longer than a jump is
SOONEST_CHANGE_S = 0.06  # Link sends at most every 50 ms
SOONEST_RESTING_CHANGE_S = 0.3
STOP_HELD_S = 0.12  # so that every peer sees a Stop before the Start that follows it

_NOTICE_S = 0.03  # a change is made this early, to reach the peers in time
_FORESIGHT_S = 0.05
_CLOSING_S = 0.5
_CLOSED_S = 0.0004
_BPM_DECIMALS = 2  # as DAWs show it
_SAME_BPM = 0.01
# Link shares only the phase. With this many bars as our quantum, a song's first downbeat is also
# a boundary for a peer that launches on 2, 4 or 8 bars, or on 4 beats whatever the meter.
_QUANTUM_BARS = 8
# A peer starts at the first boundary after the start time, so rounding must not put that late.
_START_EARLY_QUARTERS = 0.002


class Leader:
    """Its times are seconds on Link's clock."""

    def __init__(self) -> None:
        self._target: LinkTarget | None = None
        self._coming: deque[LinkTarget] = deque()
        self._changed_s = self._stopped_s = -math.inf
        self._is_closing = False
        self._start_is_new = False
        self._owes_transport = False

    def take(self, target: LinkTarget) -> None:
        if self._target and _transport_of(target) == _transport_of(self._target):
            self._coming.append(target)
            return
        self._owes_transport |= self._target is not None
        self._start_is_new = target.in_song and target.quarters <= target.start_quarters
        self._target = target
        self._coming.clear()

    def greet(self) -> None:
        """A peer that has just joined acts only on a Start or Stop that it has not seen."""
        self._owes_transport = True

    def lead(self, session: "SessionState", now_s: float) -> bool:
        """Returns whether it has changed `session`."""
        while self._coming and self._coming[0].seconds <= now_s + _NOTICE_S:
            self._target = self._coming.popleft()
        if self._target is None:
            return False
        before = _state_of(session, now_s)
        if self._target.in_song:
            self._stop_for_new_start(session, now_s)
            self._hold_beat(session, self._target, now_s)
            self._hold_playing(session, self._target, now_s)
        else:
            self._rest(session, self._target, now_s)
        return _state_of(session, now_s) != before

    def _rest(self, session: "SessionState", target: LinkTarget, now_s: float) -> None:
        """Between songs a peer may play, at the box's tempo."""
        if self._owes_transport:
            self._stop(session, now_s)
            self._owes_transport = False
        if now_s >= self._changed_s + SOONEST_RESTING_CHANGE_S:
            self._set_tempo(session, target.bpm, now_s)

    def _stop_for_new_start(self, session: "SessionState", now_s: float) -> None:
        if self._start_is_new and session.isPlaying():
            self._stop(session, now_s)
        self._start_is_new = False

    def _hold_beat(self, session: "SessionState", target: LinkTarget, now_s: float) -> None:
        ahead_s = _ahead_quarters(session, target, now_s) * 60 / target.bpm
        is_silent = target.quarters_at(now_s) < 0 and not session.isPlaying()
        if abs(ahead_s) > (_CLOSED_S if is_silent else JUMP_S):
            self._jump(session, target, now_s)
        elif now_s >= self._changed_s + SOONEST_CHANGE_S:
            soon_ahead_s = ahead_s + (session.tempo() / target.bpm - 1) * _FORESIGHT_S
            has_closed = abs(ahead_s) < _CLOSED_S
            if abs(soon_ahead_s) > TOLERANCE_S or (self._is_closing and has_closed):
                self._is_closing = not has_closed
                correction = ahead_s / _CLOSING_S if self._is_closing else 0
                self._set_tempo(session, target.bpm * (1 - correction), now_s)

    def _jump(self, session: "SessionState", target: LinkTarget, now_s: float) -> None:
        self._set_tempo(session, target.bpm, now_s)
        # Of two changes, peers keep the one made at the later beat, so the session must never go
        # back. Link moves it the shorter way round: two half steps are both forward.
        quantum = _quantum(target)
        half_step = -_ahead_quarters(session, target, now_s) % quantum / 2
        for quarters in (target.quarters_at(now_s) - half_step, target.quarters_at(now_s)):
            session.forceBeatAtTime(quarters, _micros(now_s), quantum)
        self._is_closing = False
        self._owes_transport = True  # the start is kept as a beat, so it has moved too

    def _hold_playing(self, session: "SessionState", target: LinkTarget, now_s: float) -> None:
        """The start stays where it was, so a peer that comes late can find its place from it."""
        is_wanted = self._owes_transport or not session.isPlaying()
        if not is_wanted or now_s < self._stopped_s + STOP_HELD_S:
            return
        quantum = _quantum(target)
        beat = session.beatAtTime(_micros(now_s), quantum)
        first_downbeat = quantum * round((beat - target.quarters_at(now_s)) / quantum)
        start = first_downbeat + target.start_quarters - _START_EARLY_QUARTERS
        micros = max(round(session.timeAtBeat(start, quantum)), 0)
        if micros == session.timeForIsPlaying():  # Link sends only what has changed
            micros += 1
        session.setIsPlaying(True, micros)
        self._owes_transport = False

    def _stop(self, session: "SessionState", now_s: float) -> None:
        session.setIsPlaying(False, _micros(now_s))
        self._stopped_s = now_s

    def _set_tempo(self, session: "SessionState", bpm: float, now_s: float) -> None:
        if abs(session.tempo() - bpm) >= _SAME_BPM:
            session.setTempo(round(bpm, _BPM_DECIMALS), _micros(now_s))
            self._changed_s = now_s


def _transport_of(target: LinkTarget) -> float | None:
    return target.start_quarters if target.in_song else None


def _state_of(session: "SessionState", now_s: float) -> tuple[float, ...]:
    beat = session.beatAtTime(_micros(now_s), 1)
    return session.tempo(), beat, session.isPlaying(), session.timeForIsPlaying()


def _quantum(target: LinkTarget) -> float:
    return _QUANTUM_BARS * target.bar_quarters


def _ahead_quarters(session: "SessionState", target: LinkTarget, now_s: float) -> float:
    beat = session.beatAtTime(_micros(now_s), _quantum(target))
    return math.remainder(beat - target.quarters_at(now_s), _quantum(target))


def _micros(seconds: float) -> int:
    return round(seconds * 1e6)
