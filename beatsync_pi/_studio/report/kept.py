"""What a kept take says of its song: nothing is replayed."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import mido

from beatsync_pi._engine.core import MAX_BPM, MIN_BPM, Tick
from beatsync_pi._engine.errors import UserError
from beatsync_pi._engine.profiles.cc import DEFAULT_CONTROLS
from beatsync_pi._formats.settings.settings import LINK
from beatsync_pi._formats.takes import Take
from beatsync_pi._formats.takes.rows import MISTAKES
from beatsync_pi._studio.simulation.daws import DAW_BEATS, clock_beats

from .song_log import SongLog, as_text, check_size, song_strokes

_LOOKS_AHEAD_S = 1.0
_TEMPO_LEEWAY = 2.5  # a tracker may follow beyond the tempos that can be counted in
_CLOCK = mido.Message("clock")  # nearly every message, and slow to parse
_CLOCK_BYTES = bytes(_CLOCK.bytes())


def kept_log(take: Take) -> SongLog:
    """The take must have beats."""
    check_size(take.path, take.duration_s, len(take.strokes))
    meter = take.song.meter
    clock = [Tick(it.seconds, it.number * meter.ticks_per_beat, *it[2:]) for it in take.beats]
    if not _is_possible(clock, take.duration_s):
        raise UserError(f"{take.path} is damaged: no box can have played its beats")
    end_s = clock[-1].seconds + 60 / clock[-1].aim_bpm
    strokes = [each for each in take.strokes if each.seconds < end_s]
    return SongLog(
        title=as_text(take.name or take.path.stem),
        source="as played live",
        meter=meter,
        duration_s=take.duration_s,
        strokes=song_strokes(strokes, clock[0], take.song),
        clock=clock,
        daw_beats_s=_daw_beats_s(take),
        presses=take.presses,
        faults=sorted(_faults(take)),
    )


def _is_possible(clock: Sequence[Tick], duration_s: float) -> bool:
    return all(
        0 <= tick.seconds < duration_s + _LOOKS_AHEAD_S
        and MIN_BPM / _TEMPO_LEEWAY < tick.aim_bpm < MAX_BPM * _TEMPO_LEEWAY
        for tick in clock
    )


def _daw_beats_s(take: Take) -> list[float]:
    profile, _ = take.header.first_output
    if take.holes_s:  # messages may be missing that the DAW did get
        return [beat.seconds for beat in take.beats]
    if profile == LINK:
        return list(_link_beats_s(take))
    return list(DAW_BEATS.get(profile, clock_beats)(_first_wire(take), take.song.meter))


def _link_beats_s(take: Take) -> Iterator[float]:
    """A peer is on the box's beat whenever it is there, with no Start to miss and no ticks to
    count. The take has clock messages for just those times."""
    ticks_s = sorted(seconds for seconds, message in _first_wire(take) if message is _CLOCK)
    for beat in take.beats:
        tick_s = 60 / beat.aim_bpm / take.song.meter.ticks_per_beat
        if bisect_left(ticks_s, beat.seconds - tick_s) < bisect_left(
            ticks_s, beat.seconds + tick_s
        ):
            yield beat.seconds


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


def _faults(take: Take) -> Iterator[tuple[float, str]]:
    yield from ((seconds, as_text(text)) for seconds, text in take.faults)
    for start_s, end_s in take.holes_s:
        yield start_s, f"{end_s - start_s:.1f} s of the take may be missing"
    if take.ending is None:
        yield take.duration_s, "the take is cut short here"
