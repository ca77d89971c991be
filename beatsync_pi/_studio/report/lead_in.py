"""What fills the time before the first downbeat of a tempo map, so that it falls on a bar line."""

import math
from typing import NamedTuple

from beatsync_pi._engine.core import Meter, Signature

TICKS_PER_QUARTER = 960
SIXTEENTH_TICKS = TICKS_PER_QUARTER // 4

_QUARTERS_A_MINUTE = (30, 300)  # DAWs clamp the tempo, each to a range of its own
_WIDEST_RATIO = 1.5  # to the song's first tempo

SHORTEST_LEAD_IN_S = 60 / _QUARTERS_A_MINUTE[1] / 4  # one sixteenth note


class LeadIn(NamedTuple):
    ticks: int
    signature: Signature


def choose_lead_in(lead_s: float, beat_s: float, meter: Meter) -> LeadIn:
    """Whole bars if a tempo near the song's allows it; otherwise one short bar."""
    usual, per_bar = Signature.of(meter), meter.beats_per_bar
    if lead_s < SHORTEST_LEAD_IN_S:
        return LeadIn(0, usual)
    beat_ticks = round(TICKS_PER_QUARTER * meter.quarters_per_beat)
    slowest, fastest = (bpm * lead_s / 60 * TICKS_PER_QUARTER for bpm in _QUARTERS_A_MINUTE)
    in_tempo_ticks = min(max(lead_s / beat_s * beat_ticks, slowest), fastest)
    fewest = max(slowest, in_tempo_ticks / _WIDEST_RATIO)
    most = min(fastest, in_tempo_ticks * _WIDEST_RATIO)

    def count_of(unit_ticks: int) -> int:
        low, high = math.ceil(fewest / unit_ticks), math.floor(most / unit_ticks)
        return min(max(round(in_tempo_ticks / unit_ticks), low), high) if low <= high else 0

    if bars := count_of(per_bar * beat_ticks):
        return LeadIn(bars * per_bar * beat_ticks, usual)
    if beats := count_of(beat_ticks):
        return LeadIn(beats * beat_ticks, usual._replace(notes=beats * usual.notes // per_bar))
    sixteenths = count_of(SIXTEENTH_TICKS) or math.ceil(slowest / SIXTEENTH_TICKS)
    return LeadIn(sixteenths * SIXTEENTH_TICKS, Signature(sixteenths, 16))
