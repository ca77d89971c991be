"""Tempo as a coarse and a fine controller, as Ableton Live maps them.

Live spreads the coarse one over the range given to its mapping, and the fine one over the
hundredths. 128 steps cannot reach every whole tempo, so the steering makes up for those between.
"""

from collections.abc import Sequence
from typing import NamedTuple

import mido

from .profile import Send
from .steered import SteeredProfile, Tempo

HIGHEST_VALUE = 127
LOWEST_BPM = 40
BPM_PER_COARSE_STEP = 2
WIDEST_FINE_BPM = 0.99
# Live obeys Start only if it follows the clock.
TRANSPORT_CONTROLS = {"start": 102, "stop": 103, "continue": 104}


class Controls(NamedTuple):
    coarse: int = 20
    fine: int = 21
    channel: int = 0


DEFAULT_CONTROLS = Controls()


def bpm_of(coarse: int, fine: int) -> float:
    hundredths = round(WIDEST_FINE_BPM * fine / HIGHEST_VALUE, 2)
    return LOWEST_BPM + coarse * BPM_PER_COARSE_STEP + hundredths


class ControllerProfile(SteeredProfile):
    change_interval_s = 0.15
    intercept_s = 0.35
    start_delay_s = 0.0

    def __init__(self, send: Send, controls: Controls = DEFAULT_CONTROLS) -> None:
        super().__init__(send)
        self._controls = controls

    def _nearest_tempo(self, bpm: float) -> Tempo:
        coarse = _nearest_value((bpm - LOWEST_BPM - WIDEST_FINE_BPM / 2) / BPM_PER_COARSE_STEP)
        fine = _nearest_value((bpm - bpm_of(coarse, 0)) / WIDEST_FINE_BPM * HIGHEST_VALUE)
        messages = [self._set(self._controls.coarse, coarse), self._set(self._controls.fine, fine)]
        return Tempo(messages, bpm_of(coarse, fine))

    def _transport(self, kind: str) -> Sequence[mido.Message]:
        return [mido.Message(kind), self._set(TRANSPORT_CONTROLS[kind], HIGHEST_VALUE)]

    def _set(self, control: int, value: int) -> mido.Message:
        channel = self._controls.channel
        return mido.Message("control_change", channel=channel, control=control, value=value)


def _nearest_value(exact: float) -> int:
    return min(max(round(exact), 0), HIGHEST_VALUE)
