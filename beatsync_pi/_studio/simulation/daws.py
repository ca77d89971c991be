"""The beats that an ideal DAW plays, given the MIDI it receives. Its project is the song's."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import mido

from beatsync_pi._engine.core import Ruler, Song
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER
from beatsync_pi._engine.profiles import PROFILES, cc, mainstage
from beatsync_pi._engine.profiles.clock import TICKS_PER_SIXTEENTH

Wire = Iterable[tuple[float, mido.Message]]
TempoMapping = Callable[[mido.Message], float | None]
"""Gives the tempo that a message sets, in quarter notes a minute."""


class PlayedBeat(NamedTuple):
    seconds: float
    tick: int  # where in the song the DAW is, rightly or not


def played_beats(profile: str, wire: Wire, song: Song) -> Iterator[PlayedBeat]:
    """A profile that is not known is taken to send MIDI clock."""
    if profile == "mainstage":
        return _steered_beats(wire, song.ruler, pitch_bend_tempo, mainstage.START_DELAY_S)
    if profile == "cc":
        delay_s = cc.ControllerProfile.start_delay_s
        return _steered_beats(wire, song.ruler, ControllerTempo(), delay_s)
    can_locate = profile not in PROFILES or PROFILES[profile].can_locate
    return _clocked_beats(wire, song.ruler, song.daw_start_tick if can_locate else 0)


def pitch_bend_tempo(message: mido.Message) -> float | None:
    if message.type != "pitchwheel":
        return None
    step: int = message.pitch + mainstage.PITCH_BEND_CENTRE
    return mainstage.LOWEST_BPM + step * mainstage.BPM_PER_STEP


class ControllerTempo:
    def __init__(self) -> None:
        self._values = {cc.DEFAULT_CONTROLS.coarse: 0, cc.DEFAULT_CONTROLS.fine: 0}

    def __call__(self, message: mido.Message) -> float | None:
        if message.type != "control_change" or message.control not in self._values:
            return None
        self._values[message.control] = message.value
        return cc.bpm_of(*self._values.values())


def _clocked_beats(wire: Wire, ruler: Ruler, start_tick: int) -> Iterator[PlayedBeat]:
    tick, is_rolling = 0, False
    for seconds, message in wire:
        if message.type == "clock" and is_rolling:
            if ruler.is_beat(tick):
                yield PlayedBeat(seconds, tick)
            tick += 1
        elif message.type == "songpos" and not is_rolling:
            tick = TICKS_PER_SIXTEENTH * message.pos - start_tick
        elif message.type in ("start", "continue", "stop"):
            is_rolling = message.type != "stop"
            tick = 0 if message.type == "start" else tick


def _steered_beats(
    wire: Wire, ruler: Ruler, tempo_of: TempoMapping, start_delay_s: float
) -> Iterator[PlayedBeat]:
    """A DAW whose tempo is mapped to MIDI. It plays until the last message."""
    tick_s = 0.5 / TICKS_PER_QUARTER
    since_s, ticks, beat_tick, is_rolling = 0.0, 0.0, 0, False
    for seconds, message in wire:
        if is_rolling and seconds >= since_s:
            while (beat_s := since_s + (beat_tick - ticks) * tick_s) <= seconds:
                yield PlayedBeat(beat_s, beat_tick)
                beat_tick += ruler.signature(ruler.bar_at(beat_tick)).ticks_per_beat
            since_s, ticks = seconds, ticks + (seconds - since_s) / tick_s
        if message.type == "start":
            ticks = beat_tick = 0
        if message.type in ("start", "continue"):
            since_s, is_rolling = seconds + start_delay_s, True
        elif message.type == "stop":
            is_rolling = False
        elif bpm := tempo_of(message):
            tick_s = 60 / bpm / TICKS_PER_QUARTER
