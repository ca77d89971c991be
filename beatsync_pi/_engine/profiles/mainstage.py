"""MainStage, driven as in Adey's thesis (4.2.6): Start and Stop, and tempo as pitch bend."""

import mido

from .steered import SteeredProfile, Tempo

LOWEST_BPM = 30.0
BPM_PER_STEP = 0.02
HIGHEST_STEP = 16383
PITCH_BEND_CENTRE = 8192  # mido counts pitch bend from its centre

CHANGE_INTERVAL_S = 0.3  # any sooner, and MainStage's audio glitches
LATENESS_S = 0.005  # a change that left late must not bring the next one too close
INTERCEPT_S = 0.4
START_DELAY_S = 0.025


class MainStageProfile(SteeredProfile):
    change_interval_s = CHANGE_INTERVAL_S + LATENESS_S
    intercept_s = INTERCEPT_S
    start_delay_s = START_DELAY_S

    def _nearest_tempo(self, bpm: float) -> Tempo:
        step = min(max(round((bpm - LOWEST_BPM) / BPM_PER_STEP), 0), HIGHEST_STEP)
        message = mido.Message("pitchwheel", pitch=step - PITCH_BEND_CENTRE)
        return Tempo([message], LOWEST_BPM + step * BPM_PER_STEP)
