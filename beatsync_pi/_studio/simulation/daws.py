"""The beats that an ideal DAW plays, given the MIDI it receives."""

from collections.abc import Callable, Iterable, Iterator

import mido

from beatsync_pi._engine.core import Meter
from beatsync_pi._engine.profiles import cc, mainstage

Wire = Iterable[tuple[float, mido.Message]]
TempoMapping = Callable[[mido.Message], float | None]
"""Gives the tempo that a message sets, in quarter notes a minute."""


def clock_beats(wire: Wire, meter: Meter) -> Iterator[float]:
    """A DAW that follows MIDI clock."""
    ticks: int | None = None  # None while stopped
    for seconds, message in wire:
        if message.type in ("start", "continue"):
            ticks = 0
        elif message.type == "stop":
            ticks = None
        elif message.type == "clock" and ticks is not None:
            if ticks % meter.ticks_per_beat == 0:
                yield seconds
            ticks += 1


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


def mainstage_beats(wire: Wire, meter: Meter) -> Iterator[float]:
    return _steered_beats(wire, meter, pitch_bend_tempo, mainstage.START_DELAY_S)


def controller_beats(wire: Wire, meter: Meter) -> Iterator[float]:
    return _steered_beats(wire, meter, ControllerTempo(), cc.ControllerProfile.start_delay_s)


def _steered_beats(
    wire: Wire, meter: Meter, tempo_of: TempoMapping, start_delay_s: float
) -> Iterator[float]:
    """A DAW whose tempo is mapped to MIDI. It plays until the last message."""
    beat_s = 0.5
    next_beat_s: float | None = None  # None while stopped
    for seconds, message in wire:
        while next_beat_s is not None and next_beat_s <= seconds:
            yield next_beat_s
            next_beat_s += beat_s
        if message.type == "start":
            next_beat_s = seconds + start_delay_s
        elif message.type == "stop":
            next_beat_s = None
        elif bpm := tempo_of(message):
            old_beat_s, beat_s = beat_s, 60 / bpm * meter.quarters_per_beat
            if next_beat_s is not None:
                next_beat_s = seconds + (next_beat_s - seconds) * beat_s / old_beat_s


DAW_BEATS: dict[str, Callable[[Wire, Meter], Iterator[float]]] = {
    "clock": clock_beats,
    "mainstage": mainstage_beats,
    "cc": controller_beats,
    "link": clock_beats,
}
