"""The beats that an ideal DAW plays, given the MIDI it receives."""

from collections.abc import Callable, Iterable, Iterator

import mido

from .._core import Meter
from .._engine import mainstage

Wire = Iterable[tuple[float, mido.Message]]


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


def mainstage_beats(wire: Wire, meter: Meter) -> Iterator[float]:
    """A DAW whose tempo is mapped to pitch bend. It plays until the last message."""
    beat_s = 0.5
    next_beat_s: float | None = None  # None while stopped
    for seconds, message in wire:
        while next_beat_s is not None and next_beat_s <= seconds:
            yield next_beat_s
            next_beat_s += beat_s
        if message.type == "start":
            next_beat_s = seconds + mainstage.START_DELAY_S
        elif message.type == "stop":
            next_beat_s = None
        elif message.type == "pitchwheel":
            step = message.pitch + mainstage.PITCH_BEND_CENTRE
            quarter_s = 60 / (mainstage.LOWEST_BPM + step * mainstage.BPM_PER_STEP)
            old_beat_s, beat_s = beat_s, quarter_s * meter.quarters_per_beat
            if next_beat_s is not None:
                next_beat_s = seconds + (next_beat_s - seconds) * beat_s / old_beat_s


DAW_BEATS: dict[str, Callable[[Wire, Meter], Iterator[float]]] = {
    "clock": clock_beats,
    "mainstage": mainstage_beats,
}
