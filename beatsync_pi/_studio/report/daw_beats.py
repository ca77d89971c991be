"""The beats that an ideal DAW played, given what a take says that its first output was sent."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import mido

from beatsync_pi._engine.core import Tick
from beatsync_pi._engine.profiles.cc import DEFAULT_CONTROLS
from beatsync_pi._formats.settings.settings import LINK
from beatsync_pi._formats.takes import Take
from beatsync_pi._formats.takes.rows import MISTAKES
from beatsync_pi._studio.simulation.daws import played_beats

from .played_form import PlayedForm
from .song_log import DawBeat

_CLOCK = mido.Message("clock")  # nearly every message, and slow to parse
_CLOCK_BYTES = bytes(_CLOCK.bytes())


def daw_beats(take: Take, form: PlayedForm | None, clock: Sequence[Tick]) -> list[DawBeat]:
    """`clock` is numbered along what was played, and so are these."""
    beats, ticks_per_beat = _project_beats(take), take.song.meter.ticks_per_beat
    if not (form and form.jumps):
        return beats
    along = []
    for seconds, number in beats:
        # A DAW's beat can fall on either side of the moment at which the box moved.
        tick = clock[max(bisect_left(clock, seconds, key=lambda it: it.seconds) - 1, 0)]
        beat_s = 60 / tick.bpm
        numbers = [
            number + form.ticks_ahead(seconds + side * beat_s) / ticks_per_beat for side in (-1, 1)
        ]
        clock_beat = tick.number / ticks_per_beat
        along.append(DawBeat(seconds, min((abs(it - clock_beat), it) for it in numbers)[1]))
    return along


def _project_beats(take: Take) -> list[DawBeat]:
    profile, _ = take.header.first_output
    if take.holes_s:  # messages may be missing that the DAW did get
        return [DawBeat(beat.seconds, beat.number) for beat in take.beats]
    return list(_link_beats(take) if profile == LINK else _counted_beats(take, profile))


def _counted_beats(take: Take, profile: str) -> Iterator[DawBeat]:
    """A DAW counts for itself, from wherever Start or Song Position last put it."""
    for seconds, tick in played_beats(profile, _first_wire(take), take.song):
        yield DawBeat(seconds, tick / take.song.meter.ticks_per_beat)


def _link_beats(take: Take) -> Iterator[DawBeat]:
    """A peer is on the box's beat whenever it is there, with no Start to miss and no ticks to
    count. The take has clock messages for just those times."""
    ticks_s = sorted(seconds for seconds, message in _first_wire(take) if message is _CLOCK)
    for beat in take.beats:
        tick_s = 60 / beat.aim_bpm / take.song.meter.ticks_per_beat
        if bisect_left(ticks_s, beat.seconds - tick_s) < bisect_left(
            ticks_s, beat.seconds + tick_s
        ):
            yield DawBeat(beat.seconds, beat.number)


def _first_wire(take: Take) -> Iterator[tuple[float, mido.Message]]:
    """What the first output was sent, timed as its DAW sounded it: the offset makes up for that."""
    _, offset_s = take.header.first_output
    usual_controls = _usual_controls(take.header.settings)
    for seconds, output, data in take.sent():
        if output != 0 or not 0 <= seconds <= take.duration_s:
            continue
        try:
            message = _CLOCK if data == _CLOCK_BYTES else mido.Message.from_bytes(data)
        except MISTAKES:
            continue
        if message.type == "control_change":
            message.control = usual_controls.get(message.control, 0)
        yield seconds - offset_s, message


def _usual_controls(settings: dict[str, Any]) -> dict[int, int]:
    """The simulated DAW listens to the default controllers, whichever the output used."""
    coarse, fine = DEFAULT_CONTROLS.coarse, DEFAULT_CONTROLS.fine
    with suppress(*MISTAKES):
        output = settings["outputs"][0]
        return {output["coarse_cc"]: coarse, output["fine_cc"]: fine}
    return {coarse: coarse, fine: fine}
